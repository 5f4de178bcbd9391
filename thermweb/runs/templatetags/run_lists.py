"""Tests as rows of a list, and those of an instrument."""

from collections.abc import Iterable
from typing import Any
from urllib.parse import urlencode

from django import template
from django.urls import reverse
from django.utils import timezone

from thermweb.stations.access import own
from thermweb.stations.models import Instrument
from thermweb.vehicles.models import Vehicle

from ..instrument_use import spells, using
from ..lists import listed
from ..models import Run
from ..sheets.draft_figures import brought_up_to_date

register = template.Library()

MOST_SHOWN = 10


@register.filter
def with_k(runs: Iterable[Run]) -> list[tuple[Run, float | None]]:
    """Each with its K. A draft has the one that its page shows."""
    drafts = brought_up_to_date([run.pk for run in runs if run.is_draft])
    return [(run, drafts.get(run.pk, run.k)) for run in runs]


@register.filter
def one_of_each_type(runs: Iterable[Run], most: int) -> list[Vehicle]:
    found: dict[str, Vehicle] = {}
    for run in runs:
        found.setdefault(run.vehicle.type_name, run.vehicle)
    return list(found.values())[:most]


@register.inclusion_tag("runs/parts/instrument_tests.html")
def tests_using(instrument: Instrument) -> dict[str, Any]:
    """The latest under each calibration. A draft with no date yet is calculated as of today, and stands there."""
    rows = using(own(instrument, Run), instrument)
    today, address = timezone.localdate(), f"{reverse('runs')}?instrument={instrument.pk}&sort=-tested"
    days = sorted(((day or today, pk) for day, pk in rows.order_by().values_list("tested_on", "pk")), reverse=True)
    held = [(spell, [pk for day, pk in days if spell.holds(day)]) for spell in spells(instrument)]
    shown = listed(Run.objects.all()).in_bulk([pk for _spell, ids in held for pk in ids[:MOST_SHOWN]])
    groups = [
        {
            "spell": spell,
            "count": len(ids),
            "runs": [shown[pk] for pk in ids[:MOST_SHOWN] if pk in shown],
            "address": f"{address}&{urlencode({'from': spell.first or '', 'to': spell.last or ''})}",
        }
        for spell, ids in held
        if ids
    ]
    return {"groups": groups, "address": address}
