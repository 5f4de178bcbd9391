"""Fetching a run for a request."""

from thermweb.stations.access import Request, fetch

from . import drafts
from .logs import feeds
from .models import Run


def fetch_run(request: Request, pk: int) -> Run:
    related = ("station", "author", "vehicle__owner", "vehicle__submitter", "snapshot", "report")
    return feeds.caught_up(fetch(request.user, Run.objects.select_related(*related), pk))


def fetch_draft(request: Request, pk: int) -> Run:
    """A form that is sent for a submitted run goes on to its service, whose refusal keeps what was typed."""
    run = fetch_run(request, pk)
    return run if request.method == "POST" else drafts.require_draft(run, request.user)
