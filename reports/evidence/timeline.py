"""A vehicle's history and what falls due, in words."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations.entitlement import events
from thermweb.common.i18n.dates import month
from thermweb.common.i18n.numbers import fixed

from ..models import Document
from .history import History

TITLES = {
    "k_test": gettext_lazy("K test"),
    "conformity": gettext_lazy("Conformity with a type"),
    "inspection": gettext_lazy("Inspection of the body"),
    "unit_fitted": gettext_lazy("Appliance fitted"),
    "efficiency_test": gettext_lazy("Efficiency test"),
    "in_service_check": gettext_lazy("In-service check"),
    "certificate": gettext_lazy("Earlier certificate"),
    "multi_temperature": gettext_lazy("Multi-temperature finding"),
}


@dataclass(frozen=True)
class Moment:
    """`day` is None for what is needed at once. `style` is "", "adverse" or "due"."""

    day: date | None
    title: Any
    text: str = ""
    document: Document | None = None
    style: str = ""


def _outcome(event: events.Event, history: History) -> tuple[str, bool]:
    """What it found, and whether that is adverse."""
    match event:
        case events.KTest() if not event.valid:
            return _("K = %(k)s, but the test earned no mark") % {"k": fixed(event.k, 3)}, True
        case events.KTest():
            return f"K = {fixed(event.k, 3)}, " + (event.insulation or _("no class")), not event.insulation
        case events.Inspection():
            return event.insulation or _("no class"), not event.insulation
        case events.Certificate():
            return _("%(mark)s until %(month)s") % {
                "mark": " ".join(event.marks),
                "month": month(event.valid_until),
            }, False
        case events.UnitFitted():
            return str(history.appliance(event.appliance)), False
        case events.EfficiencyTest() | events.InServiceCheck():
            return (_("%(mark)s passed") if event.passed else _("%(mark)s failed")) % {
                "mark": event.mark
            }, not event.passed
        case events.MultiTemperature(passed=None):
            return _("no longer holds: the body, its unit or a capacity report has changed"), True
        case events.MultiTemperature():
            return _("passed") if event.passed else _("failed"), not event.passed
    return "", False


def past(history: History) -> list[Moment]:
    """What the rule goes by, the oldest first. A test that an inspection only cites has no known day."""
    moments = []
    for event in history.parsed.events:
        finding = history.findings.get(event.reference)
        if not finding and isinstance(event, events.KTest | events.MultiTemperature):
            continue
        text, adverse = _outcome(event, history)
        document = finding.document if finding else None
        moments.append(Moment(event.date, TITLES[event.event], text, document, "adverse" if adverse else ""))
    return moments


def due(history: History) -> list[Moment]:
    return [Moment(each.by, TITLES[each.event], each.mark, style="due") for each in history.found.due]
