"""The page for the control room's wall."""

from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from thermweb.runs.logs import feeds
from thermweb.runs.logs.charts import time_shown
from thermweb.runs.models import Run, RunFile
from thermweb.runs.selectors import fetch_run
from thermweb.stations.access import Request, fetch, requires
from thermweb.stations.models import Role
from thermweb.stations.records.pages import act

from . import alerts, wording
from .boards import Standing, standing_of
from .charts import charts_of
from .models import Alert

MOST_ALERTS = 5


@require_safe
def live(request: Request, pk: int) -> HttpResponse:
    run = fetch(request.user, Run.objects.select_related("station", "author", "vehicle"), pk)
    standing = standing_of(run)
    raised = Alert.objects.filter(run=run)
    if not (standing and standing.view.passed):
        raised = raised.exclude(kind=Alert.Kind.PASSED)  # it may no longer be so
    context = {
        "run": run,
        "standing": standing,
        "alerts": [
            (each.at, alerts.TITLES[Alert.Kind(each.kind)], alerts.details(each)) for each in raised[:MOST_ALERTS]
        ],
        "earlier": run.files_of(RunFile.Kind.EARLIER),
        "site": settings.SITE_URL,
        "now": timezone.now(),
    }
    if standing:
        context |= _shown(standing)
        _stay_signed_in(request)
    return render(request, "live/page.html", context)


@require_safe
def running(request: Request) -> HttpResponse:
    """The home page's card alone, which is all that its updates need."""
    return render(request, "live/running.html")


def _shown(standing: Standing) -> dict[str, Any]:
    view = standing.view
    return {
        "headlines": wording.headlines(standing),
        "figures": wording.figures(standing),
        "conditions": wording.conditions(view),
        "charts": charts_of(view),
        "last_reading": time_shown(view.clock, view.last) if view.lines else "",
    }


def _stay_signed_in(request: Request) -> None:
    """A test outlasts a session. That of someone who can change nothing is renewed while they watch one."""
    if not request.user.holds(*Role):
        hour = timezone.now().isoformat(timespec="hours")
        if request.session.get("watched") != hour:
            request.session["watched"] = hour


@require_POST
@requires(Role.OPERATOR)
def end_feeds(request: Request, pk: int) -> HttpResponse:
    run = fetch_run(request, pk)
    act(request, lambda: feeds.end_feeds(run=run, actor=request.user), _("The feed is ended. The log stays as it is."))
    return redirect(run)
