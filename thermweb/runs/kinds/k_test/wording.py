"""How a K test was decided, in sentences that say what happened in this test."""

from django.utils.translation import gettext as _

from calculations import atp
from calculations.case import METHOD_TITLES
from calculations.classes import SideWalls
from thermweb.common.facts import joined, listing, quantity
from thermweb.common.i18n.numbers import fixed, plain

from .sheet import KSheet


def _side_wall_source(walls: SideWalls) -> str:
    names = {
        "declared": _("the declared thickness"),
        "measured": _("half of the outside width less the inside width"),
        "layers": _("the sum of their layers"),
    }
    if len(walls.evidence) == 1:
        return _("Their thickness is taken as %(source)s.") % {"source": names[next(iter(walls.evidence))]}
    each = (joined(names[key], ", ", quantity(1000 * value, _("mm"), 1)) for key, value in walls.evidence.items())
    return joined(_("Their thickness is the least on record"), ": ", listing(each))


def decision_rule(sheet: KSheet) -> str:
    result, walls = sheet.result, sheet.result.side_walls
    parts = [_("Decision rule: simple acceptance, with no guard band.")]
    if sheet.given.round_before_classing:
        parts.append(_("K rounded half-up to two decimals decides the class."))
    else:
        parts.append(_("The unrounded K decides the class."))
    if result.uncertainty and result.uncertainty.straddles:
        parts.append(joined("K = ", quantity(result.k, _("W/m²K"), 6), "."))
    if walls.status in ("pass", "fail"):
        text = _("The side walls are %(thickness)s mm thick; IR needs %(least)s mm on a body wider than %(wide)s m.")
        limits = {"least": plain(1000 * atp.WIDE_BODY_SIDE_WALL), "wide": fixed(atp.WIDE_BODY, 2)}
        parts.append(text % {"thickness": fixed(1000 * (walls.thickness or 0), 1), **limits})
        parts.append(_side_wall_source(walls))
    return " ".join(parts)


def thickness_sources(sheet: KSheet) -> list[str]:
    """Where each method's mean thickness d comes from."""
    by_source: dict[str, list[str]] = {}
    for each in sheet.compared:
        if not each.solution or each.solution.thickness is None:
            continue
        if each.method != "B":
            source = _("d is not measured, but estimated from the heat flow and λ.")
        elif sheet.given.body.missing("outside"):
            source = _("d is the declared mean thickness of the walls.")
        else:
            source = _("d is the mean thickness of the walls, from the outside dimensions less the inside ones.")
        by_source.setdefault(source, []).append(_(METHOD_TITLES[each.method]))
    return [joined(", ".join(methods), ": ", source) for source, methods in by_source.items()]


def how_chosen(sheet: KSheet) -> str:
    log = sheet.result.log
    if not log or not log.proposed:
        return _("This period was set by hand.")
    if log.outlook:
        return _("No period of the log shows every condition to be met. This is the latest with the fewest failures.")
    return _("This is the latest period in which the readings meet the conditions.")


def our_readings(sheet: KSheet) -> str:
    """Those that bore on this test."""
    result, body = sheet.result, sheet.given.body
    van, tank = (bool(result.surfaces) and body.shape == shape for shape in ("panel_van", "tank"))
    dished = tank and any(each.dimensions.get("dish_depth") for each in result.surfaces.values())
    readings = {
        _("means are weighted by time"): result.log,
        _("the bands are centred on the means of the steady period"): result.log,
        _("the readings must determine the mean power"): result.log,
        _("the least thickness on record counts for the side-wall rule"): result.side_walls.status in ("pass", "fail"),
        _("a test that misses a condition is reported without a mark"): not sheet.valid,
        _("the height of a van is the mean of the heights measured"): van,
        _("a dished end counts as half an ellipsoid"): dished,
        _("partitions are no part of Si"): tank and len(body.compartments) > 1,
    }
    applied = [text for text, applies in readings.items() if applies]
    return joined(_("Where ATP is silent, it was read as follows"), ": ", listing(applied)) if applied else ""
