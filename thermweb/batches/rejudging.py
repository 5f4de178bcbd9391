"""The list of earlier reports that this release judges otherwise."""

from django.http import HttpResponse
from django.shortcuts import render

from thermweb.common.responses import page_of
from thermweb.runs.review import rejudging
from thermweb.stations.access import Request
from thermweb.stations.models import Station

from . import pages, runner

KIND = "rejudging"


def steps(station: Station) -> runner.Steps:
    rows = rejudging.of_reports(station)
    total = rows.count()
    while row := rows.filter(differs=None).first():
        rejudging.judged(row)
        yield total - rows.filter(differs=None).count(), total


def rejudged(request: Request) -> HttpResponse:
    station, context = request.user.station, {}
    if request.method == "POST":
        context = pages.go_on(request, batch := runner.resumed(station, KIND), steps(station))
        if batch.finished or not pages.is_live(request):
            return pages.leave_for(request, request.path)
    rows = rejudging.of_reports(station)
    context |= {"page": page_of(request, rows.filter(differs=True)), "left": rows.filter(differs=None).count()}
    return render(request, "batches/rejudged.html", context)
