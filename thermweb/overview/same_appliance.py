"""Which appliances of two records of one vehicle are one unit.

A unit that stood twice on the survivor would keep its mark under one entry after failing under the other.
"""

from dataclasses import dataclass, field

from django.utils.translation import gettext as _

from thermweb.common.spelling import fold
from thermweb.stations.records.merging import is_blank
from thermweb.vehicles.models import Appliance, Vehicle

# What decides a mark. Where both entries state one of these, they must agree.
_DECISIVE = ("unit_model", "year", "output", "report_number", "report_date", "tested_class", "capacities")
# A heater beside a source of cold is plainly a second appliance.
_SIDE_BY_SIDE = ({"C", "F"}, {"C", "R"})


@dataclass
class Pairing:
    """Each of `twins` is the survivor's appliance and the duplicate's."""

    twins: list[tuple[Appliance, Appliance]] = field(default_factory=list)
    obstacles: list[str] = field(default_factory=list)


def _one_unit(one: Appliance, other: Appliance) -> bool:
    if one.family != other.family:
        return False
    if fold(one.serial_number) and fold(other.serial_number):
        return fold(one.serial_number) == fold(other.serial_number)
    return fold(str(one)) == fold(str(other))


def _disagreements(one: Appliance, other: Appliance) -> list[str]:
    stated = [name for name in _DECISIVE if not is_blank(getattr(one, name)) and not is_blank(getattr(other, name))]
    stated += ["fitted_on", *(["adjustable"] if one.answered and other.answered else [])]
    names = [name for name in stated if getattr(one, name) != getattr(other, name)]
    return [str(Appliance._meta.get_field(name).verbose_name) for name in names]  # type: ignore[union-attr]


def paired(survivor: Vehicle, duplicate: Vehicle) -> Pairing:
    found, ours, theirs = Pairing(), list(survivor.appliances.all()), []
    for unit in duplicate.appliances.all():
        twin = next((each for each in ours if _one_unit(each, unit)), None)
        if twin is None:
            theirs.append(unit)
            continue
        ours.remove(twin)
        found.twins.append((twin, unit))
        if names := _disagreements(twin, unit):
            text = _("The two entries of the appliance %(unit)s differ in: %(fields)s.")
            found.obstacles.append(text % {"unit": unit, "fields": ", ".join(names)})
    for unit in theirs:
        if rival := next((each for each in ours if {each.family, unit.family} not in _SIDE_BY_SIDE), None):
            text = _("One has the appliance %(one)s, and the other %(other)s. Correct or remove what is not fitted.")
            names = [f"{each} {each.serial_number}".strip() for each in (rival, unit)]
            found.obstacles.append(text % {"one": names[0], "other": names[1]})
    return found
