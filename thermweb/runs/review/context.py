"""What a reviewer is shown of a run, on its page, in the admin and through the API."""

from typing import Any

from django.utils.translation import gettext as _

from ..kinds.base import kind_named
from ..models import Run
from ..sheets.format import Sheet
from . import readiness, rejudging, workflow
from .comparison import comparisons
from .differences import differences


def _findings(run: Run) -> list[rejudging.Finding]:
    if run.status == Run.Status.SUBMITTED:
        return differences(run)
    today = _("Under today's rules: %(text)s")
    return [rejudging.Finding(today % {"text": each.text}, False) for each in rejudging.findings_for(run)]


def cautions(run: Run, sheet: Sheet) -> list[str]:
    """With all that has changed since it was submitted, in the records or in the rules."""
    return readiness.cautions(run, sheet) + [each.text for each in _findings(run)]


def review_context(run: Run, sheet: Sheet) -> dict[str, Any]:
    """What a reviewer must see, on the test's own page or in the admin."""
    found = _findings(run)
    return {
        "run": run,
        "sheet": sheet,
        "kind": kind_named(run.kind),
        "cautions": readiness.cautions(run, sheet) + [each.text for each in found if not each.grave],
        "objections": [each.text for each in found if each.grave],
        "comments": workflow.earlier_comments(run) if run.status == Run.Status.SUBMITTED else [],
        "comparisons": comparisons(run, sheet),
    }
