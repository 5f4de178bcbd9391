"""The rows that the later procedures add to the report of a check."""

from typing import Any

from django.utils.translation import gettext as _

from thermweb.common.facts import Fact, dash, joined, quantity
from thermweb.runs.logs.charts import time_shown
from thermweb.runs.sheets.labels import shown_limit

from ..appliance.timed import sensors_working


def idle_facts(sheet: Any) -> list[Fact]:
    course, placing, clock = sheet.course, sheet.result.placing, sheet.result.clock
    return [
        sensors_working(sheet),
        Fact(_("Sensors inside"), "\n".join(placing.inside)),
        Fact(_("Sensors outside"), "\n".join(placing.outside)),
        Fact(_("The engine went to idle, by the operator's word"), time_shown(clock, placing.start)),
        Fact(_("Mean inside temperature then"), quantity(course.start_inside, "°C", 1)),
        Fact(_("Mean outside temperature"), quantity(course.outside_temperature, "°C", 1)),
        Fact(_("Time held"), quantity(60 * course.hours_held, _("min"), 1)),
        Fact(_("Time needed"), quantity(sheet.rules.idle_minutes, _("min"))),
    ]


def compartment_facts(sheet: Any) -> list[Fact]:
    """Each one's time beside its limit, and the reversal."""
    result, found = sheet.result, []
    text = _("%(temperature)s held for %(minutes)s, of %(limit)s needed")
    if result.minutes_allowed:
        text = _("%(temperature)s after %(minutes)s, of %(limit)s allowed")
    for number, each in enumerate(result.compartments, start=1):
        figures = {
            "temperature": quantity(each.target, "°C"),
            "minutes": quantity(each.minutes, _("min"), 1),
            "limit": quantity(shown_limit(each.limit), _("min")),
        }
        said = joined(figures["temperature"], ": ", _("not reached")) if each.minutes is None else text % figures
        found.append(Fact(joined(_("Compartment"), " ", number), "\n".join([said, *each.sensors])))
    for each in result.reversals:
        label = _("Reversal, with compartment %(names)s warm") % {"names": ", ".join(map(str, each.warm))}
        times = (time_shown(result.clock, time) for time in (each.start, each.end))
        found.append(Fact(label, " – ".join(times) if each.end > each.start else dash("")))
    if sheet.case.get("reversible") is False:
        found.append(Fact(_("Reversal"), _("none, since the compartments do not change temperature")))
    return found
