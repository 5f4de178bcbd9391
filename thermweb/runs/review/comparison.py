"""What has changed in a test since the report that it amends, or since it was last submitted."""

from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

from thermweb.common.i18n.numbers import MISSING, plain
from thermweb.stations.records.saving import flat_changes
from thermweb.vehicles.bodies.labels import field_name

from ..kinds.base import kind_named
from ..models import Run
from ..sheets.compose import frozen
from ..sheets.format import Sheet

# These follow from what was entered, or are shown elsewhere.
DERIVED = {
    *("format", "appliances", "kind_name", "equipment_number", "amendment_reason", "method_picked", "declared"),
    *("steady_hours", "averaged_hours", "total_hours"),
    *("inside_variation", "outside_variation", "inside_spread", "outside_spread"),
}


@dataclass(frozen=True)
class Change:
    name: str
    old: str
    new: str


def _entered(sheet: Sheet, *, concluded: bool) -> dict[str, Any]:
    found = kind_named(sheet.kind).headline(sheet) | {
        _("Conditions not met"): [c.id for c in sheet.with_status("fail")]
    }
    if concluded:
        found |= {_("Mark"): sheet.mark, _("Declared met"): sheet.declarations, _("Answers"): sheet.answers}
    found |= {field_name(name): value for name, value in sheet.vehicle.data().items() if name not in DERIVED}
    names = {field.name: str(field.verbose_name) for field in Run._meta.concrete_fields}
    test = sheet.test.data() | sheet.case | sheet.case.get("test", {})
    found |= {names.get(name, name): value for name, value in test.items() if name not in DERIVED | {"body", "test"}}
    files = {each.name: f"{each.sha256[:12]} {each.caption}" for each in sheet.logs + sheet.pictures}
    return found | {_("Files"): files}


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return " ".join(_shown(each) for each in value.values() if each is not None)
    if isinstance(value, list):
        return "; ".join(map(_shown, value)) or MISSING
    return plain(value) if isinstance(value, float) else MISSING if value in (None, "") else str(value)


def changes(earlier: Sheet, later: Sheet) -> list[Change]:
    """A draft has no mark yet, so that is compared from submission on."""
    old, new = (_entered(sheet, concluded=bool(later.submitter)) for sheet in (earlier, later))
    found = flat_changes("", old, new).items()
    return [Change(key[1:].replace(".", ": ").replace("_", " "), _shown(a), _shown(b)) for key, (a, b) in found]


def comparisons(run: Run, sheet: Sheet) -> list[tuple[str, list[Change]]]:
    """Each with its heading. For a draft that was returned, they show what its author has done about that."""
    found = []
    if run.amends and run.amends.snapshot:
        title = _("Changes from report %(number)s") % {"number": run.amends.report_number}
        found.append((title, changes(frozen(run.amends.snapshot), sheet)))
    if run.status in (Run.Status.DRAFT, Run.Status.SUBMITTED):
        last = run.snapshots.exclude(pk=run.snapshot_id or 0).order_by("pk").last()
        found += [(_("Changes since it was last submitted"), changes(frozen(last), sheet))] if last else []
    return found
