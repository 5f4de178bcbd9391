"""The list of earlier reports that this release judges otherwise."""

from django.http import HttpResponse
from django.shortcuts import redirect, render

from thermweb.common.responses import page_of
from thermweb.runs.review import rejudging
from thermweb.stations.access import Request

SECONDS_A_REQUEST = 15


def rejudged(request: Request) -> HttpResponse:
    rows = rejudging.of_reports(request.user.station)
    if request.method == "POST":
        rejudging.judge_more(rows, SECONDS_A_REQUEST)
        return redirect("rejudged")
    context = {"page": page_of(request, rows.filter(differs=True)), "left": rows.filter(differs=None).count()}
    return render(request, "runs/review/rejudged.html", context)
