"""What a reviewer is shown of a run, on its page, in the admin and through the API."""

from typing import Any

from django.utils.translation import gettext as _

from ..kinds.base import kind_named
from ..models import Run
from ..sheets.format import Sheet
from . import readiness, rejudging, workflow
from .comparison import comparisons


def cautions(run: Run, sheet: Sheet) -> list[str]:
    """With what today's rules find in a test that was submitted before an upgrade."""
    since = [_("Under today's rules: %(text)s") % {"text": each.text} for each in rejudging.findings_for(run)]
    return readiness.cautions(run, sheet) + since


def review_context(run: Run, sheet: Sheet) -> dict[str, Any]:
    """What a reviewer must see, on the test's own page or in the admin."""
    return {
        "run": run,
        "sheet": sheet,
        "kind": kind_named(run.kind),
        "cautions": cautions(run, sheet),
        "comments": workflow.earlier_comments(run) if run.status == Run.Status.SUBMITTED else [],
        "comparisons": comparisons(run, sheet),
    }
