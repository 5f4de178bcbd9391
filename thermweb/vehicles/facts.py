"""A vehicle in the rows of a report."""

from collections import Counter
from statistics import fmean

from django.utils.translation import gettext as _

from thermweb.common.facts import Fact, dash, joined, quantity
from thermweb.common.i18n.dates import day
from thermweb.common.i18n.numbers import fixed
from thermweb.stations.letterhead import Heading

from .bodies.materials import material_name
from .description import Description
from .models import ALL_WALL_PARTS, WALL_PARTS


def identification(station: Heading, vehicle: Description) -> list[Fact]:
    """What every model of report begins with."""
    accredited = station.accreditation and joined(_("Accreditation number"), ": ", station.accreditation)
    return [
        Fact(_("Testing station"), "\n".join(filter(None, (station.name, station.address, accredited)))),
        Fact(_("Kind of equipment"), _(vehicle.kind_name)),
        Fact(_("Make"), dash(vehicle.make)),
        Fact(_("Registration"), dash(vehicle.registration)),
        Fact(_("Serial number or VIN"), dash(vehicle.serial_number)),
        Fact(_("First in service"), day(vehicle.first_in_service)),
        Fact(_("Tare"), quantity(vehicle.tare, _("kg"))),
        Fact(_("Payload"), quantity(vehicle.payload, _("kg"))),
        Fact(_("Make and type of the body"), dash(f"{vehicle.body_make} {vehicle.body_type}".strip())),
        Fact(_("Number of the body"), dash(vehicle.body_number)),
        Fact(_("Builder"), dash(vehicle.builder)),
        Fact(_("Owner or operator"), dash(vehicle.owner)),
        Fact(_("Submitted by"), dash(vehicle.submitter)),
        Fact(_("Date built"), day(vehicle.built_on)),
    ]


def walls(vehicle: Description) -> list[Fact]:
    """A tank's one wall stands under the side walls."""
    found = []
    for part, name in ALL_WALL_PARTS.items():
        layers = vehicle.walls.get(part, [])
        if layers or part == "sides" or (part in WALL_PARTS and not vehicle.is_tank):
            make_up = (
                joined(material_name(each.material), " ", quantity(1000 * each.thickness, _("mm"))) for each in layers
            )
            found.append(Fact(joined(_(name), ", ", _("from the inside out")), dash("; ".join(make_up))))
    return found


def fittings(vehicle: Description) -> list[Fact]:
    accessories = Fact(_("Accessories"), dash(vehicle.accessories))
    if vehicle.is_tank:
        return [
            Fact(_("Manholes and their covers"), dash(vehicle.manholes or _manholes(vehicle))),
            Fact(_("Discharge pipes"), dash(vehicle.discharge_pipes)),
            Fact(_("Cradles"), dash(vehicle.cradles)),
            accessories,
        ]
    counts = {
        _("Rear doors"): vehicle.rear_doors,
        _("Side doors"): vehicle.side_doors,
        _("Vents"): vehicle.vents,
        _("Ice hatches"): vehicle.ice_hatches,
    }
    counted = " ".join(f"{name}: {dash(count)}." for name, count in counts.items())
    return [Fact(_("Doors and openings"), f"{counted}\n{vehicle.openings}".strip()), accessories]


def _manholes(vehicle: Description) -> str:
    """Where they are not described in words: how many there are of each diameter."""
    found = (each for each in vehicle.measured.features if each.kind == "manhole" and each.diameter)
    sizes = Counter[str]()
    for each in (each for each in found if each.surface != "outside"):
        sizes[fixed(fmean(each.diameter or ()), 2)] += each.count
    unit = _("m")
    return ", ".join(f"{count} × Ø {diameter} {unit}" for diameter, count in sizes.items())
