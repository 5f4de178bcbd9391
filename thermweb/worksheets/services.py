"""Saving and deleting worksheets, and handing a wall worksheet's λ to a draft."""

from typing import Any

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.errors import InputError
from thermweb.common.errors import RefusalError
from thermweb.common.i18n.languages import for_the_record
from thermweb.common.i18n.numbers import fixed, plain
from thermweb.common.i18n.sentences import sentence
from thermweb.runs.drafts import locked_draft, obstacle, update_run
from thermweb.runs.models import Run
from thermweb.stations.access import require
from thermweb.stations.models import Person, Role
from thermweb.stations.records.saving import delete_record, save_record
from thermweb.stations.search import search_text

from .design import offered_conductivity
from .models import Worksheet
from .outcomes import explained, result_of


def save_worksheet(*, worksheet: Worksheet, actor: Person) -> Worksheet:
    """Raises `InputError` for one that has no result."""
    require(actor, Role.OPERATOR)
    result_of(worksheet)
    worksheet.search = search_text(worksheet.name)
    return save_record(record=worksheet, actor=actor)


def delete_worksheet(*, worksheet: Worksheet, actor: Person) -> None:
    require(actor, Role.OPERATOR)
    delete_record(record=worksheet, actor=actor)


@transaction.atomic
def adopt_conductivity(*, worksheet: Worksheet, run: Run, actor: Person) -> Run:
    """The justification holds the worksheet's figures as text, so no later edit of the worksheet reaches the test."""
    draft = locked_draft(run, actor)
    if not worksheet.reads_vehicle or worksheet.vehicle_id != draft.vehicle_id:
        raise RefusalError(_("Only a wall worksheet of the tested vehicle can give it a conductivity."))
    try:
        result = result_of(worksheet)
        conductivity = offered_conductivity(result, draft)
    except InputError as error:
        raise RefusalError(explained(error)) from None
    had_result, draft.conductivity = obstacle(draft) is None, conductivity
    if had_result and (fault := obstacle(draft)):
        text = _("With λ = %(value)s W/m·K this test would have no result: %(reason)s.")
        raise RefusalError(text % {"value": plain(conductivity), "reason": sentence(fault)})
    with for_the_record(draft.language):
        reason = _justification(worksheet, result, conductivity, films=bool(draft.inside_film or draft.outside_film))
    return update_run(run=draft, actor=actor, conductivity=conductivity, conductivity_justification=reason)


def _justification(worksheet: Worksheet, result: dict[str, Any], conductivity: float, *, films: bool) -> str:
    text = _(
        "From wall worksheet %(number)d, “%(name)s”, as it stood on %(day)s. %(parts)s. "
        "The design K is %(k)s W/m²K over S = %(area)s m², and the mean thickness d is %(thickness)s mm, "
        "so λ = %(formula)s = %(conductivity)s W/m·K."
    )
    part = _("%(name)s: %(thickness)s mm, U = %(u)s W/m²K over %(area)s m²")
    parts = (
        part
        % {
            "name": _(each["name"]),
            "thickness": fixed(1000 * each["thickness"], 1),
            "u": fixed(each["u"], 3),
            "area": fixed(each["area"], 1),
        }
        for each in result["parts"]
    )
    return text % {
        "number": worksheet.pk,
        "name": worksheet.name,
        "day": timezone.localdate().isoformat(),
        "parts": ". ".join(parts),
        "k": fixed(result["k"], 4),
        "area": fixed(result["area"], 1),
        "thickness": fixed(1000 * result["thickness"], 1),
        "formula": "d/(1/K − 1/αi − 1/αe)" if films else "K·d",
        "conductivity": plain(conductivity),
    }
