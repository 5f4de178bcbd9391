"""The plan that follows a multi-temperature form as it is typed."""

from django.http import HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_POST

from thermweb.stations.access import Request, requires
from thermweb.stations.models import Role

from ..kinds.multi_temperature.forms import MultiForm
from ..selectors import fetch_run


@require_POST
@requires(Role.OPERATOR)
def plan(request: Request, pk: int) -> HttpResponse:
    form = MultiForm(request.POST, instance=fetch_run(request, pk))
    return render(request, "runs/kinds/multi_temperature/plan.html", {"form": form})
