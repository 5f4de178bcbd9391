"""What a K test needs before it is submitted, beyond what every test does."""

from collections.abc import Iterator
from datetime import date

from django.utils.translation import gettext as _

from calculations import atp
from calculations.calculate import needs_justification
from calculations.classes import SideWalls, insulation_class
from thermweb.common.facts import lower_first
from thermweb.common.i18n.numbers import fixed
from thermweb.runs.review.readiness import wrong_day
from thermweb.vehicles.bodies.labels import field_name
from thermweb.vehicles.description import Description
from thermweb.vehicles.models import OPENINGS, WALL_PARTS

from ..base import Blocker
from .sheet import KSheet

LONGEST_TEST_DAYS = 90
TANK_FITTINGS = ("manholes", "discharge_pipes", "cradles")
# A mark needs one of each group.
IDENTIFYING = (("serial_number", "body_number"), ("body_type", "body_make"), ("builder",), ("owner",))


def blockers(sheet: KSheet) -> list[Blocker]:
    result, found = sheet.result, []
    by_k_alone = insulation_class(result.k, SideWalls("narrow"), rounded=sheet.given.round_before_classing)
    if by_k_alone == "IR" and result.side_walls.incomplete:
        text = _("IR needs the outside width, and the side walls' thickness if the body is wider than %(width)s m.")
        found.append(("dimensions", text % {"width": fixed(atp.WIDE_BODY, 2)}))
    if needs_justification(sheet.given):
        found.append(("test", _("A conductivity other than the default needs a written justification.")))
    return found + [("test", text) for text in _wrong_times(sheet)]


def _wrong_times(sheet: KSheet) -> Iterator[str]:
    test = sheet.test
    if test.tested_on and test.averaged_to and not sheet.logs:
        averaged = date.fromisoformat(test.averaged_to[:10])
        yield from wrong_day(test.tested_on, averaged, averaged)
    if test.total_hours is None:
        return
    if test.total_hours < (test.steady_hours or atp.STEADY_HOURS) - 1 / 60:
        yield _("The doors were closed too late for the steady period. Correct that time, or the period's length.")
    if test.total_hours > LONGEST_TEST_DAYS * 24:
        text = _("The doors were closed more than %(days)d days before the end. Correct that time.")
        yield text % {"days": LONGEST_TEST_DAYS}


def _walls_left_out(vehicle: Description) -> list[str]:
    """A tank's one wall stands under the side walls."""
    parts = ["sides"] if vehicle.is_tank else WALL_PARTS
    left_out = [_(WALL_PARTS[part]).lower() for part in parts if not vehicle.walls.get(part)]
    return [_("Make-up of the walls (%(parts)s)") % {"parts": ", ".join(left_out)}] if left_out else []


def unidentified(vehicle: Description) -> list[Blocker]:
    """A mark approves a body and its type."""
    groups = [group for group in IDENTIFYING if not any(getattr(vehicle, name) for name in group)]
    lacking = [_(" or ").join(lower_first(field_name(name)) for name in group) for group in groups]
    lacking += map(lower_first, _walls_left_out(vehicle))
    text = _("A mark needs what identifies the body and its type: %(names)s.") % {"names": "; ".join(lacking)}
    return [("vehicle", text)] if lacking else []


def blanks(sheet: KSheet) -> list[str]:
    vehicle, test = sheet.vehicle, sheet.test
    figures: dict[str, object] = {
        **{field_name(name): getattr(vehicle, name) for name in (TANK_FITTINGS if vehicle.is_tank else OPENINGS)},
        _("Usable volume"): sheet.result.capacity,
        _("Doors closed"): test.doors_closed,
        _("Means taken"): test.averaged_hours,
        _("Greatest spread outside"): test.outside_spread,
        _("Greatest spread inside"): test.inside_spread,
        _("Length of the steady period"): test.steady_hours,
    }
    if sheet.result.balance.mode == "cooling":
        figures[_("Fluid in the cooling coil")] = sheet.given.test.fluid_temperature
        figures[_("Dew point outside")] = test.dew_point
    return _walls_left_out(vehicle) + [name for name, value in figures.items() if value in (None, "")]
