"""Whether two vehicles can be one body, going by their records and by what has been signed or submitted of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import product
from math import isclose
from typing import Any

from django.utils.translation import gettext as _

from calculations.body import SIDES
from calculations.surfaces import known_breakdowns
from reports.evidence.findings import finding_of
from reports.models import Document
from thermweb.common.i18n.numbers import plain
from thermweb.common.spelling import fold
from thermweb.common.templatetags.figures import month
from thermweb.runs.models import Run
from thermweb.runs.sheets.compose import frozen
from thermweb.vehicles.bodies.labels import SHAPES
from thermweb.vehicles.dates import built_together
from thermweb.vehicles.description import Description, describe
from thermweb.vehicles.identity import NUMBERS
from thermweb.vehicles.models import Vehicle

# How far two measurings of one body may lie apart: shares, and for a short length metres. The mean surface also
# depends on the method.
LENGTH_SHARE, LENGTH_METRES, AREA_SHARE, MEAN_AREA_SHARE = 0.01, 0.02, 0.02, 0.05


@dataclass(frozen=True)
class Account:
    """What one `source` says of a vehicle."""

    source: str
    vehicle: Description
    stated_area: float | None = None

    @property
    def areas(self) -> dict[str, float]:
        body = self.vehicle.measured
        worked_out = {side: each.area for side, each in known_breakdowns(body).items()}
        return worked_out | {side: area for side in SIDES if (area := body.surface(side).area)}

    @property
    def mean_area(self) -> float | None:
        areas = self.areas
        geometric = (areas["inside"] * areas["outside"]) ** 0.5 if len(areas) == len(SIDES) else None
        return self.stated_area or self.vehicle.measured.mean_area or geometric


def accounts_of(vehicle: Vehicle) -> Iterator[Account]:
    """Its record comes first. That can be edited, so it is never believed alone."""
    yield Account(_("the record of %(vehicle)s") % {"vehicle": vehicle}, describe(vehicle))
    for document in Document.objects.of(vehicle).in_force().select_related("run__snapshot"):
        if document.kind == Document.Kind.CERTIFICATE:
            yield Account(str(document), document.as_certificate.vehicle)
        else:
            finding = finding_of(document)
            yield Account(str(document), finding.vehicle, finding.k_test.mean_area if finding.k_test else None)
    for run in vehicle.runs.filter(status=Run.Status.SUBMITTED).select_related("snapshot"):
        assert run.snapshot
        yield Account(_("test %(number)s") % {"number": run.pk}, frozen(run.snapshot).vehicle)


def _label(name: str) -> str:
    return str(Vehicle._meta.get_field(name).verbose_name)  # type: ignore[union-attr]


def _sizes_apart(one: Account, other: Account) -> Iterator[tuple[str, str]]:
    ours, theirs = one.vehicle.measured, other.vehicle.measured
    for side in SIDES:
        for name, length in ours.means(side).items():
            second = theirs.means(side).get(name, length)
            if not isclose(length, second, rel_tol=LENGTH_SHARE, abs_tol=LENGTH_METRES):
                yield f"{plain(round(length, 3))} m", f"{plain(round(second, 3))} m"
    pairs = [(one.areas.get(side), other.areas.get(side), AREA_SHARE) for side in SIDES]
    for first, last, share in (*pairs, (one.mean_area, other.mean_area, MEAN_AREA_SHARE)):
        if first and last and not isclose(first, last, rel_tol=share):
            yield f"{plain(round(first, 1))} m²", f"{plain(round(last, 1))} m²"


def _differences(one: Account, other: Account) -> Iterator[tuple[str, Any, Any]]:
    for name in ("serial_number", "body_number"):
        first, second = getattr(one.vehicle, name), getattr(other.vehicle, name)
        if fold(first) and fold(second) and fold(first) != fold(second):
            yield _label(name), first, second
    shapes = [each.vehicle.measured.shape for each in (one, other)]
    if all(shapes) and shapes[0] != shapes[1]:
        names = [SHAPES.get(shape or "", _("Van")) for shape in shapes]
        yield _("Shape"), names[0], names[1]
    for sizes in _sizes_apart(one, other):
        yield _("Dimensions"), *sizes


def contradictions(survivor: Vehicle, duplicate: Vehicle) -> list[str]:
    """The first of each kind. What only one of them states contradicts nothing."""
    ours, theirs = list(accounts_of(survivor)), list(accounts_of(duplicate))
    found = [(one, other, *each) for one, other in product(ours, theirs) for each in _differences(one, other)]
    if survivor.built_on and duplicate.built_on and not built_together(survivor.built_on, duplicate.built_on):
        found.append((ours[0], theirs[0], _label("built_on"), month(survivor.built_on), month(duplicate.built_on)))
    sentences: dict[str, str] = {}
    for one, other, what, first, second in found:
        values = {"what": what, "first": first, "here": one.source, "second": second, "there": other.source}
        sentences.setdefault(what, _("%(what)s: %(first)s in %(here)s, but %(second)s in %(there)s.") % values)
    return list(sentences.values())


def share_a_number(one: Vehicle, other: Vehicle) -> bool:
    return any(fold(getattr(one, name)) == fold(getattr(other, name)) != "" for name in NUMBERS)
