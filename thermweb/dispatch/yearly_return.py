"""A year's work, for the competent authority."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from reports.models import BASIS_NAMES, ISSUED_FOR_THE_STATION, Document, Outside
from thermweb.common.errors import RefusalError
from thermweb.runs.kinds.base import kind_named
from thermweb.runs.models import K_TEST
from thermweb.stations.access import own
from thermweb.stations.models import Station
from thermweb.stations.search import in_batches
from thermweb.vehicles.models import Vehicle

NO_CLASS = "none"
Outcomes = dict[str, Counter[str]]  # by kind of test, and then by the mark that it gave


@dataclass
class YearlyReturn:
    """A certificate counts once, as it was first issued. A report counts as it stands, by the day of its test."""

    year: int
    certificates: int = 0
    withdrawn_since: int = 0
    by_basis: Counter[str] = field(default_factory=Counter)
    by_mark: Counter[str] = field(default_factory=Counter)
    by_kind: Counter[str] = field(default_factory=Counter)
    issued_by_the_authority: Counter[str] = field(default_factory=Counter)
    tests: Outcomes = field(default_factory=dict)
    imported: Outcomes = field(default_factory=dict)

    def data(self) -> dict[str, Any]:
        return dict(vars(self))

    def sections(self) -> Iterator[tuple[str, list[tuple[str, int]]]]:
        """In words: each heading with its lines."""
        yield (
            _("Certificates"),
            [(_("Issued"), self.certificates), (_("Of those, withdrawn since"), self.withdrawn_since)],
        )
        yield _("Certificates by basis"), _lines(self.by_basis, BASIS_NAMES)
        yield _("Certificates by mark"), _lines(self.by_mark, {})
        yield _("Certificates by kind of vehicle"), _lines(self.by_kind, dict(Vehicle.Kind.choices))
        if self.issued_by_the_authority:
            yield _("Issued by the authority on the station's drafts"), _lines(self.issued_by_the_authority, {})
        no_class = {NO_CLASS: _("No class")}
        for kind, outcomes in sorted(self.tests.items()):
            title = (
                Outside.Finding.INSPECTION.label
                if kind == "inspection"
                else kind_named(K_TEST if kind == "k_test" else kind).title
            )
            yield str(title), _lines(outcomes, no_class)
        imported = _("Imported")
        for kind, outcomes in sorted(self.imported.items()):
            yield f"{Outside.Finding(kind).label} ({imported})", _lines(outcomes, no_class)


def _lines(counts: Counter[str], names: dict[str, Any]) -> list[tuple[str, int]]:
    return [(str(names.get(key, key)), count) for key, count in sorted(counts.items())]


def _count_outcomes(into: Outcomes, rows: Any) -> None:
    for kind, mark in rows:
        into.setdefault("k_test" if kind == K_TEST else kind, Counter())[mark or NO_CLASS] += 1


def yearly_return(station: Station, year: int) -> YearlyReturn:
    """In the current time zone."""
    found, documents = YearlyReturn(year), own(station, Document).order_by()
    certificates = documents.filter(ISSUED_FOR_THE_STATION)
    issued = certificates.filter(Q(outside=None, created_at__year=year) | Q(outside__tested_on__year=year), revision=0)
    for each in in_batches(issued.defer("search"), 200):
        found.certificates += 1
        found.by_basis[each.basis] += 1
        found.by_mark[each.mark] += 1
        found.by_kind[each.content["vehicle"]["kind"]] += 1
        if each.kind == Document.Kind.OUTSIDE:
            found.issued_by_the_authority[each.mark] += 1
    withdrawn = certificates.filter(status=Document.Status.WITHDRAWN)
    found.withdrawn_since = withdrawn.filter(number__in=issued.values("number")).count()
    standing = documents.filter(status=Document.Status.VALID)
    theirs = standing.filter(outside__tested_on__year=year)
    _count_outcomes(found.tests, standing.filter(run__tested_on__year=year).values_list("run__kind", "mark"))
    _count_outcomes(found.tests, standing.filter(inspection__inspected_on__year=year).values_list("kind", "mark"))
    _count_outcomes(found.imported, theirs.filter(imported=True).values_list("outside__finding", "mark"))
    return found


def year_asked(typed: str) -> int:
    """Blank means this one."""
    if typed.strip() and not re.fullmatch(r"(19|2[0-9])[0-9]{2}", typed.strip()):
        raise RefusalError(_("Give a year with its four digits."))
    return int(typed.strip() or timezone.localdate().year)
