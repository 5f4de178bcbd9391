"""What any report, and the page of its test, remarks on the result."""

from collections.abc import Sequence

from django.utils.translation import gettext as _

from calculations.checks import Check
from thermweb.common.facts import Remark, joined, listing
from thermweb.common.i18n.numbers import plain
from thermweb.common.i18n.sentences import sentence

from .conclusion import undeclared
from .format import Sheet
from .labels import limit_with_unit, measured


def titles(checks: Sequence[Check]) -> str:
    return listing(_(check.title) for check in checks)


def on_conditions(sheet: Sheet) -> list[Remark]:
    """Those that are not met, and those that no data show."""
    found = []
    for check in sheet.with_status("fail"):
        figures = joined(
            _(check.title),
            " (",
            check.paragraph,
            "): ",
            measured(check),
            "; ",
            _("limit"),
            " ",
            limit_with_unit(check),
            ".",
        )
        found.append(Remark(strong=_("Deviation") + ":", after=" ".join([figures, *map(sentence, check.details)])))
    if met := [check for check in sheet.checks if check.id in sheet.declarations]:
        lead = _("Not shown by the data, and declared met by %(name)s") % {"name": sheet.submitter or sheet.test.author}
        found.append(Remark(f"{lead}: {titles(met)}"))
    if left := undeclared(sheet):
        found.append(Remark(joined(_("Not shown by the data"), ": ", titles(left))))
    return found


def on_exclusions(sheet: Sheet) -> list[Remark]:
    """What the operator did to the logs: sensors left out, and clocks moved."""
    log = sheet.case.get("test", sheet.case).get("log") or {}
    text = _("Sensor %(name)s is excluded: %(reason)s")
    found = [Remark(text % {"name": name, "reason": reason}) for name, reason in log.get("excluded", {}).items()]
    text = _("The clock of %(file)s is moved by %(seconds)s s.")
    moved = [each for each in (log, *log.get("more_files", [])) if each.get("clock_offset")]
    return found + [Remark(text % {"file": each["file"], "seconds": plain(each["clock_offset"])}) for each in moved]


def on_flags(sheet: Sheet) -> list[Remark]:
    """Each with the operator's answer, where it is a doubt."""
    found = []
    for flag in sheet.flags:
        answer = next((sheet.answers.get(doubt.id) for doubt in sheet.to_answer if doubt.note == flag), None)
        found.append(Remark(sentence(flag), _("The operator's answer") + ":" if answer else "", answer or ""))
    return found
