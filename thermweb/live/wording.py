"""A running test in words, for the live page and the home page's card."""

from datetime import timedelta
from typing import Any, NamedTuple

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.checks import Check
from thermweb.common.facts import quantity
from thermweb.common.i18n.numbers import fixed
from thermweb.runs.logs.charts import time_shown
from thermweb.runs.sheets.labels import STATUS_NAMES
from thermweb.runs.sheets.remarks import titles

from .alerts import TITLES, finding
from .boards import Standing
from .models import Alert
from .view_format import View


class Headline(NamedTuple):
    """`tone` is a notice's class. An operator is offered the `action`, which leads to `address`."""

    tone: str
    title: Any
    text: str = ""
    action: str = ""
    address: str = ""


def duration(span: timedelta) -> str:
    hours, minutes = divmod(max(int(span.total_seconds()), 0) // 60, 60)
    if hours:
        return _("%(hours)d h %(minutes)02d min") % {"hours": hours, "minutes": minutes}
    return _("%(minutes)d min") % {"minutes": minutes} if minutes else _("< 1 min")


def silence(standing: Standing) -> str:
    return duration(timezone.now() - standing.reading_at)


def headlines(standing: Standing) -> list[Headline]:
    """The most urgent first. There is always one."""
    view, found = standing.view, []
    if view.passed:
        text = finding(view.passed.k, view.passed.insulation_class)
        last = time_shown(view.clock, view.passed.last)
        text += " " + _("That is from all the readings up to %(time)s.") % {"time": last}
        if view.passed.doubts:
            text += " " + _("They leave doubts that you must answer: see them before you stop.")
        address = standing.run.get_absolute_url()
        return [Headline("success", TITLES[Alert.Kind.PASSED], text, _("See the result"), address)]
    if stopped := standing.stopped:
        text = _("Nothing new has come from %(file)s for %(time)s. What follows is no newer.")
        text %= {"file": ", ".join(stopped), "time": duration(timezone.now() - max(stopped.values()))}
        found.append(Headline("error", TITLES[Alert.Kind.STOPPED], text))
    if view.dead:
        found.append(Headline("error", TITLES[Alert.Kind.SENSOR], "; ".join(view.dead)))
    found += _to_do(standing)
    if view.progress and view.progress.incurable:
        found.append(Headline("error", _("Waiting will not cure"), titles(view.progress.incurable)))
    elif view.lines and not stopped:
        found.append(_under_way(view))
    return found


def _to_do(standing: Standing) -> list[Headline]:
    run, view = standing.run, standing.view
    if view.problem in ("empty", "question"):
        address = reverse("log-options", args=[view.asking_log]) if view.asking_log else ""
        title = _("Waiting for readings") if view.problem == "empty" else _("The logger's file cannot be read yet")
        return [Headline("warning", title, "", _("Say how it is read"), address)]
    if view.problem == "unmapped" or not run.mapped:
        text = _("This is needed once for each logger, and again when a column that was idle shows readings.")
        address = reverse("run-mapping", args=[run.pk])
        return [Headline("warning", _("Say which column is what"), text, _("Check the columns"), address)]
    if view.problem:
        return [Headline("warning", _("The conditions cannot be judged"), "", _("See why"), run.get_absolute_url())]
    if view.progress and not view.progress.has_body:
        text = _("Without them there is no forecast, and the test cannot pass.")
        address = reverse("run-dimensions", args=[run.pk])
        return [Headline("warning", _("The body's dimensions are missing"), text, _("Enter them"), address)]
    return []


def _under_way(view: View) -> Headline:
    if view.progress is None:
        return Headline("info", _("The test is running"))
    if (steady := view.last - view.progress.steady_from) <= 0:
        return Headline("info", _("Not yet steady"))
    return Headline("info", _("Steady for up to %(time)s") % {"time": duration(timedelta(seconds=steady))})


def earliest(view: View) -> str:
    """Blank where there is none."""
    progress = view.progress
    return "" if view.passed or not progress or progress.incurable else time_shown(view.clock, progress.earliest)


def figures(standing: Standing) -> list[tuple[str, str]]:
    view, latest = standing.view, standing.view.latest
    found = [(_("Since the last reading"), silence(standing))]
    if latest:
        found += [
            (_("Running for"), duration(timedelta(seconds=view.last))),
            ("Ti", f"{fixed(latest['inside'], 2)} °C"),
            ("Te", f"{fixed(latest['outside'], 2)} °C"),
            ("ΔT", f"{fixed(abs(latest['inside'] - latest['outside']), 2)} K"),
        ]
    if "power" in latest:
        found.append((_("Power"), quantity(latest["power"], _("W"), 0)))
    return [*found, (_("Earliest end"), end)] if (end := earliest(view)) else found


def conditions(view: View) -> list[tuple[Check, str, Any]]:
    """Each with the class and the text of its tag. What time may yet put right has not failed."""
    if view.passed:
        return [(check, check.status, STATUS_NAMES[check.status]) for check in view.passed.checks]
    if view.progress is None:
        return []
    lasting = {check.id: check for check in view.progress.incurable}
    checks = {check.id: check for check in view.progress.checks}
    return [
        (check, "unchecked", _("not yet"))
        if check.status in ("fail", "unchecked") and check.id not in lasting
        else (check, check.status, STATUS_NAMES[check.status])
        for check in (checks | lasting).values()
    ]
