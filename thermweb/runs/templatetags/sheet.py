"""Charts, rows and names for a sheet, on pages and in reports."""

from itertools import zip_longest
from typing import Any

from django import template
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from calculations.body import SIDES
from calculations.case import METHOD_TITLES
from calculations.checks import Check
from calculations.steady.analysis import LogSummary, SensorSummary
from thermweb.common.drawing.charts import Chart
from thermweb.common.facts import joined, listing, quantity
from thermweb.common.i18n.dates import respelled
from thermweb.stations.instruments.points import Grid, grids
from thermweb.vehicles.models import Vehicle

from ..kinds.base import kind_named
from ..kinds.k_test import charts, facts, wording
from ..logs.charts import time_shown
from ..logs.positions import position_name
from ..models import Run
from ..sheets import conclusion, labels, remarks, sensor_map
from ..sheets.calibrations import TYPED
from ..sheets.format import Sheet, UsedInstrument
from ..steps import STEPS, address_of

register = template.Library()
register.simple_tag(charts.log_charts)
register.simple_tag(charts.budget_chart)
register.simple_tag(charts.conductivity_charts)
register.simple_tag(sensor_map.sensor_maps)
register.simple_tag(sensor_map.colour_key)
for each in (
    *(labels.source_name, labels.unit_name, labels.measured, labels.limit_with_unit),
    *(
        remarks.circumstances,
        remarks.titles,
        remarks.on_flags,
        remarks.on_exclusions,
        conclusion.why_no_mark,
        conclusion.standing,
    ),
    *(facts.description, facts.measurement, facts.remarks_of, facts.mean_surface),
    *(wording.decision_rule, wording.how_chosen, wording.our_readings, wording.thickness_sources),
):
    register.filter(each)


@register.simple_tag(takes_context=True)
def draw(context: Any, chart: Chart) -> SafeString:
    return chart.render(hover=not context.get("on_paper"))


@register.filter
def method_name(method: str) -> Any:
    return labels.METHOD_NAMES[method]


@register.filter
def method_title(method: str) -> str:
    return gettext(METHOD_TITLES[method])


@register.filter
def status_name(check: Check, sheet: Sheet) -> Any:
    return labels.STATUS_NAMES["declared" if check.id in sheet.declarations else check.status]


@register.filter
def position_in(sensor: str, sheet: Sheet) -> str:
    return position_name(sheet.positions[sensor])


@register.filter
def whereabouts(check: Check) -> str:
    return ", ".join(filter(None, (check.sensor, respelled(check.time))))


@register.filter
def with_figures(checks: list[Check]) -> str:
    """Each condition's title, and its value and limit where it has them."""

    def described(check: Check) -> str:
        figures = joined(" (", labels.measured(check), ", ", gettext("limit"), " ", labels.limit_of(check), ")")
        return gettext(check.title) + ("" if check.value is None else figures)

    return listing(map(described, checks))


@register.filter
def channel_names(channels: list[str]) -> str:
    return "; ".join(map(labels.channel_name, channels)) + "."


@register.filter
def at(seconds: float, log: LogSummary) -> str:
    return time_shown(log.clock, seconds)


@register.filter
def degrees_of_freedom(dof: float | None) -> str:
    return "∞" if not dof else "> 9999" if dof >= 10_000 else quantity(dof, "", 0)


@register.simple_tag
def steps_of(run: Run | None) -> list[tuple[str, str, str]]:
    """The name, label and address of each step of the path. A test that is not saved yet has no addresses."""
    skipped = "dimensions" if run and not kind_named(run.kind).needs_dimensions else ""
    taken = {name: label for name, (label, *_page) in STEPS.items() if name != skipped}
    return [(name, str(label), address_of(name, run) if run else "") for name, label in taken.items()]


@register.inclusion_tag("runs/parts/vehicle_tests.html")
def tests_of(vehicle: Vehicle) -> dict[str, Any]:
    runs = list(Run.objects.filter(vehicle=vehicle).order_by("tested_on", "pk"))
    approved = [run for run in runs if run.status == Run.Status.APPROVED and run.k]
    chart = charts.history_chart(approved) if approved else None
    return {"runs": runs[::-1], "chart": chart}


@register.filter
def side_by_side(sensors: list[SensorSummary]) -> list[tuple[Any, ...]]:
    return list(zip_longest(*([each for each in sensors if each.side == side] for side in SIDES)))


@register.filter
def with_points(instruments: list[UsedInstrument]) -> list[Grid]:
    return grids({each.name: each.points for each in instruments if each.points})


@register.filter
def by_certificate(instruments: list[UsedInstrument]) -> list[dict[str, Any]]:
    groups: dict[Any, list[UsedInstrument]] = {}
    for each in instruments:
        groups.setdefault((each.certificate, each.valid_until), []).append(each)

    def corrections(group: list[UsedInstrument]) -> str:
        corrected = (each for each in group if each.correction)
        texts = [f"{each.name}: {quantity(each.correction, labels.unit_name(each.unit))}" for each in corrected]
        interpolated = any(each.points and each.channel not in TYPED for each in group)
        return "; ".join([*texts, *[gettext("Interpolated between the points below")] * interpolated])

    return [
        {"first": group[0], "names": ", ".join(each.name for each in group), "corrections": corrections(group)}
        for group in groups.values()
    ]
