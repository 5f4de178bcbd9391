"""From a result to a mark: what the operator has to declare or answer first‡, and why a test earns none."""

from collections.abc import Collection, Mapping
from typing import TypeVar

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.checks import Check
from calculations.errors import InputError

from .format import Sheet

S = TypeVar("S", bound=Sheet)


def undeclarable(sheet: Sheet) -> list[Check]:
    """The conditions that the uploaded log could have shown, and does not."""
    return [check for check in sheet.with_status("unchecked") if not check.declarable]


def may_earn_mark(sheet: Sheet) -> bool:
    return bool(sheet.valid and sheet.earned and not undeclarable(sheet))


def to_declare(sheet: Sheet) -> list[Check]:
    return sheet.with_status("unchecked") if sheet.is_evidence and not undeclarable(sheet) else []


def undeclared(sheet: Sheet) -> list[Check]:
    return [check for check in sheet.with_status("unchecked") if check.id not in sheet.declarations]


def needs_declaration(sheet: Sheet) -> bool:
    """Whether the mark, or a finding against an appliance, hangs on conditions that no data show."""
    return bool(to_declare(sheet))


def concluded(sheet: S, *, declared: bool | Collection[str], answers: Mapping[str, str] | None = None) -> S:
    """`declared` has the ids of the conditions that were met, or is true for them all. `answers` are by doubt."""
    asked, raised = [check.id for check in to_declare(sheet)], [doubt.id for doubt in sheet.to_answer]
    met = (asked if declared else []) if isinstance(declared, bool) else declared
    given = {key: text.strip() for key, text in (answers or {}).items() if text.strip()}
    for name, keys, known in (("declared", met, asked), ("answers", given, raised)):
        if stray := [key for key in keys if key not in known]:
            text = gettext_noop("“%(key)s” is not open to the operator's word in this test")
            raise InputError(text, name, code="unknown", values={"key": stray[0]})
    all_met = set(met) == set(asked)
    return sheet.declaring([key for key in asked if key in met], given).but(
        declared=bool(asked) and all_met,
        mark=sheet.earned if may_earn_mark(sheet) and all_met and len(given) == len(raised) else None,
    )


def why_no_mark(sheet: Sheet) -> str:
    if not sheet.valid:
        return sheet.deviation
    if not sheet.earned:
        return sheet.shortfall
    if undeclarable(sheet):
        return _("The log does not show every condition of ATP.")
    if undeclared(sheet):
        return _("Not every condition of ATP was shown or declared to be met.")
    return _("A doubt about the readings is not answered.")


def standing(sheet: Sheet) -> tuple[str, str]:
    """The style and the words of the tag under a result. It is green only where the data show everything."""
    if not sheet.valid:
        return "fail", _("a condition is not met")
    if not sheet.earned:
        return "", why_no_mark(sheet)
    if undeclared(sheet):
        return "warn", _("conditions unchecked: %(count)d") % {"count": len(undeclared(sheet))}
    if len(sheet.answers) < len(sheet.to_answer):
        return "warn", _("a doubt needs an answer")
    if sheet.declarations:
        return "", _("conditions declared met: %(count)d") % {"count": len(sheet.declarations)}
    return "pass", _("every condition is met")
