"""What any report, and the page of its test, remarks on the result."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from django.utils.translation import gettext as _

from calculations.checks import Check
from calculations.text import Note
from thermweb.common.facts import Fact, Remark, joined, listing
from thermweb.common.i18n.dates import day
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
    text, excluded = _("Sensor %(name)s is excluded: %(reason)s"), defaultdict(list)
    for name, reason in log.get("excluded", {}).items():
        excluded[reason].append(name)
    found = [Remark(text % {"name": ", ".join(names), "reason": reason}) for reason, names in excluded.items()]
    text = _("The clock of %(file)s is moved by %(seconds)s s.")
    moved = [each for each in (log, *log.get("more_files", [])) if each.get("clock_offset")]
    return found + [Remark(text % {"file": each["file"], "seconds": plain(each["clock_offset"])}) for each in moved]


def on_flags(sheet: Sheet) -> list[Remark]:
    """Each with the operator's answer, where it is a doubt. What is said alike of several sensors is said once."""
    alike: dict[Any, list[Note]] = defaultdict(list)
    for flag in sheet.flags:
        answer = next((sheet.answers.get(doubt.id) for doubt in sheet.to_answer if doubt.note == flag), None)
        gap = next((each for each in ("sensor", "name") if each in flag.values), "")
        rest = tuple((key, value) for key, value in flag.values.items() if key != gap)
        alike[flag.text, gap, rest, answer].append(flag)
    found = []
    for (text, gap, rest, answer), flags in alike.items():
        names = {gap: ", ".join(dict.fromkeys(str(each.values[gap]) for each in flags))} if gap else {}
        said = sentence(Note(text, dict(rest) | names))
        found.append(Remark(said, _("The operator's answer") + ":" if answer else "", answer or ""))
    return found


def circumstances(sheet: Sheet) -> list[Fact]:
    """What ISO/IEC 17025, 7.8.2 asks beyond the treaty's forms, and the clock by which the times are given."""
    station, first = sheet.station, sheet.read_until and sheet.read_until[0].moment(0)
    found = [
        Fact(_("Place of the test"), sheet.test.place or station.whereabouts),
        Fact(_("Received on"), day(sheet.test.received_on)),
    ]
    if first:
        zone = str(first.tzinfo) if first.tzinfo else ""
        found.append(Fact(_("Times are by"), ", ".join(filter(None, (_("the logger's clock"), zone)))))
    elif station.time_zone and (getattr(sheet.test, "doors_closed", None) or getattr(sheet.test, "averaged_to", None)):
        found.append(Fact(_("Times are by"), joined(_("the station's clock"), ", ", station.time_zone)))
    return found
