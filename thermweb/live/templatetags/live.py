"""Running tests, on pages of other apps."""

from typing import Any

from django import template

from thermweb.runs.models import GrowingFile, Run
from thermweb.stations.access import own
from thermweb.stations.models import Person

from .. import wording
from ..boards import fed_runs, standing_of

register = template.Library()

MOST_SHOWN = 6


@register.inclusion_tag("live/card.html")
def running_tests(person: Person, *, at_a_glance: bool = False) -> dict[str, Any]:
    standings = filter(
        None, (standing_of(run, at_a_glance=at_a_glance) for run in own(person, fed_runs())[:MOST_SHOWN])
    )
    return {
        "running": [
            {
                "run": each.run,
                "headlines": wording.headlines(each),
                "silence": wording.silence(each),
                "earliest": wording.earliest(each.view),
                "progress": None if each.view.passed else each.view.progress,
            }
            for each in standings
        ]
    }


@register.filter
def is_fed(run: Run) -> bool:
    return run.is_draft and GrowingFile.objects.filter(log__run=run).exists()
