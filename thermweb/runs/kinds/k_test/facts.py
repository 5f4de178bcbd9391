"""A K test in the rows of Models 1 and 2."""

from django.utils.translation import gettext as _

from calculations.body import SIDES
from calculations.case import METHOD_TITLES
from thermweb.common.facts import Fact, Remark, dash, joined, quantity
from thermweb.common.i18n.dates import respelled
from thermweb.common.i18n.numbers import fixed
from thermweb.common.templatetags.figures import figures, rounded_up
from thermweb.runs.sheets import remarks
from thermweb.runs.sheets.labels import METHOD_NAMES
from thermweb.vehicles import facts as of_vehicle
from thermweb.vehicles.bodies.labels import DIMENSIONS, SHAPES, SIDE_NAMES, feature_name, shape_choice
from thermweb.vehicles.bodies.working import mean_working

from .sheet import KSheet
from .wording import decision_rule


def _sizes(sheet: KSheet) -> list[Fact]:
    """What was measured comes before what a method derived."""
    body, found = sheet.given.body, []
    for side, label in zip(reversed(SIDES), (_("Outside dimensions"), _("Inside dimensions")), strict=True):
        derived = sheet.result.surfaces.get(side) if body.missing(side) else None
        size = derived.dimensions if derived else body.size(side)
        text = "; ".join(
            joined(DIMENSIONS[name][0].lower(), " ", quantity(value, _("m"), 3)) for name, value in size.items()
        )
        found.append(Fact(label, joined(text, " (", _("derived"), ")") if derived and derived.derived else dash(text)))
    return found


def _room(sheet: KSheet) -> list[Fact]:
    room = sheet.result.capacity
    floor, volume = (room.floor_area, room.volume) if room else (None, None)
    found = [] if sheet.vehicle.is_tank else [Fact(_("Floor area"), quantity(floor, _("m²"), 3))]
    found.append(Fact(_("Usable volume"), quantity(volume, _("m³"), 3)))
    for number, share in enumerate(room.compartments if room else (), start=1):
        text = joined(quantity(share.volume, _("m³"), 3), "; Si", number, " = ", quantity(share.area, _("m²"), 3))
        found.append(Fact(joined(_("Compartment"), " ", number), text, style="within"))
    return found


def _method(sheet: KSheet) -> str:
    result, given = sheet.result, sheet.given
    parts = [f"{_(METHOD_TITLES[result.method])}, {METHOD_NAMES[result.method]}"]
    if result.surfaces:
        parts.append(SHAPES[shape_choice(sheet.case["body"])].lower())
    if result.conductivity:
        parts.append(joined("λ = ", quantity(result.conductivity, _("W/m·K"))))
        films = {"αi": given.inside_film, "αe": given.outside_film}
        parts += [joined(symbol, " = ", quantity(film, _("W/m²K"))) for symbol, film in films.items() if film]
    return "; ".join(parts)


def _peculiarities(sheet: KSheet) -> str:
    adjustments = "; ".join(
        joined(each.name, ": ", quantity(each.area, _("m²")), " (", SIDE_NAMES[each.surface].lower(), ")")
        for each in sheet.given.body.adjustments
    )
    features = "; ".join(
        f"{each.count} × " * (each.count > 1)
        + f"{feature_name(each.kind, number)} ({SIDE_NAMES[each.surface].lower()})"
        for number, each in enumerate(sheet.given.body.features, start=1)
    )
    return str(dash("\n".join(filter(None, (sheet.vehicle.peculiarities, features, adjustments)))))


def description(sheet: KSheet) -> list[Fact]:
    """Part 1."""
    result = sheet.result
    return [
        *of_vehicle.identification(sheet.station, sheet.vehicle),
        *_sizes(sheet),
        *_room(sheet),
        Fact(_("Method and figures used"), _method(sheet)),
        Fact(_("Inside surface Si"), quantity(result.inside_area, _("m²"), 3)),
        Fact(_("Outside surface Se"), quantity(result.outside_area, _("m²"), 3)),
        Fact(joined(_("Mean surface"), " S = √(Si·Se)"), quantity(result.mean_area, _("m²"), 3)),
        *of_vehicle.walls(sheet.vehicle),
        Fact(_("Structural peculiarities"), _peculiarities(sheet)),
        *of_vehicle.fittings(sheet.vehicle),
        Fact(_("K coefficient"), result=quantity(result.k, _("W/m²K"), 3)),
    ]


def _temperatures(sheet: KSheet) -> list[Fact]:
    heat, test, log = sheet.result.balance, sheet.test, sheet.result.log

    def steady(mean: float, variation: float | None) -> str:
        return quantity(mean, "°C", 2) + ("" if variation is None else f" ± {quantity(variation, 'K', 2)}")

    found = [
        Fact(_("Outside temperature Te"), steady(heat.outside_temperature, test.outside_variation)),
        Fact(_("Inside temperature Ti"), steady(heat.inside_temperature, test.inside_variation)),
    ]
    for number, each in enumerate(log.compartments if log else (), start=1):
        text = joined(quantity(each.mean, "°C", 2), "; ", _("spread"), " ", quantity(each.spread, "K", 2))
        found.append(Fact(joined(_("Compartment"), " ", number), text, style="within"))
    found += [
        Fact(joined(_("Temperature difference"), " ΔT"), quantity(heat.temperature_difference, "K", 2)),
        Fact(_("Greatest spread outside"), quantity(test.outside_spread, "K", 2)),
        Fact(_("Greatest spread inside"), quantity(test.inside_spread, "K", 2)),
        Fact(_("Mean wall temperature"), quantity(heat.wall_temperature, "°C", 2)),
    ]
    if heat.mode == "cooling":
        found.append(Fact(_("Fluid in the cooling coil"), quantity(sheet.given.test.fluid_temperature, "°C", 1)))
        found.append(Fact(_("Dew point outside"), quantity(test.dew_point, "°C", 1)))
    return found


def _powers(sheet: KSheet) -> list[Fact]:
    result, heat = sheet.result, sheet.result.balance
    fans = quantity(heat.fan_power, _("W"), 1) if heat.fan_power else _("not measured apart from W1")
    found = [
        Fact(joined(_("Power of the exchangers"), " W1"), quantity(heat.exchanger_power, _("W"), 1)),
        Fact(joined(_("Power of the fans"), " W2"), fans),
    ]
    if heat.cable_loss:
        found.append(Fact(joined(_("Cable loss"), " Wc"), quantity(heat.cable_loss, _("W"), 1)))
    net = ("W1 + W2" if heat.mode == "heating" else "W1 − W2") + (" − Wc" if heat.cable_loss else "")
    working = f"{fixed(heat.power, 1)} / ({fixed(result.mean_area, 3)} · {fixed(heat.temperature_difference, 2)})"
    k = joined("K = ", quantity(result.k, _("W/m²K"), 3))
    return [*found, Fact(_("K coefficient"), f"K = ({net}) / (S·ΔT) = {working}\n", k)]


def measurement(sheet: KSheet) -> list[Fact]:
    """Part 2, up to its remarks."""
    test, budget = sheet.test, sheet.result.uncertainty
    period = {
        "hours": fixed(test.averaged_hours, 1),
        "first": respelled(test.averaged_from),
        "last": respelled(test.averaged_to),
    }
    averaged = _("over %(hours)s h, from %(first)s to %(last)s") % period if test.averaged_hours else None
    spread = (
        budget
        and budget.expanded
        and joined("± ", rounded_up(budget.expanded, 3), " ", _("W/m²K"), " (", figures(budget.percent), " %)")
    )
    heated = sheet.result.balance.mode == "heating"
    return [
        Fact(_("Kind of test"), _("Internal heating") if heated else _("Internal cooling")),
        Fact(_("Doors closed"), dash(respelled(test.doors_closed))),
        Fact(_("Means taken"), dash(averaged)),
        *_temperatures(sheet),
        Fact(_("Length of the whole test"), quantity(test.total_hours, _("h"), 1)),
        Fact(_("Length of the steady period"), quantity(test.steady_hours, _("h"), 1)),
        *_powers(sheet),
        Fact(_("Expanded uncertainty at 95 %"), dash(spread or None)),
    ]


def remarks_of(sheet: KSheet) -> list[Remark]:
    why = sheet.given.conductivity_justification
    return [
        *([Remark(sheet.test.remarks)] if sheet.test.remarks else []),
        *remarks.on_conditions(sheet),
        *remarks.on_exclusions(sheet),
        *([Remark(joined(_("Why this conductivity"), ": ", why))] if why else []),
        *remarks.on_flags(sheet),
        Remark(decision_rule(sheet)),
    ]


def mean_surface(sheet: KSheet) -> str:
    """The working of the S of record."""
    result = sheet.result
    working = mean_working(result.inside_area, result.outside_area, result.mean_area)
    return joined(working, " (", METHOD_NAMES["A"], ")") if result.method == "A" else working
