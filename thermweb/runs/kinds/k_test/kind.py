"""What the K test supplies as a kind of run."""

from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from calculations import atp
from calculations.calculate import calculate, parse_case
from calculations.case import LogCase
from calculations.conductivity import study
from calculations.schema import parse
from calculations.steady.recording import Recording
from calculations.steady.series import Series
from calculations.steady.traces import traces
from calculations.text import Note
from thermweb.common.i18n.numbers import fixed
from thermweb.common.i18n.sentences import Wording
from thermweb.runs.models import Run
from thermweb.runs.sheets.calibrations import GAUGE
from thermweb.runs.sheets.format import Common
from thermweb.stations.access import own
from thermweb.vehicles.description import Description

from ..base import Blocker, Inputs, Kind
from . import readiness
from .case import case_of
from .sheet import Evaluated, KEntry, KSheet
from .times import times_of

MOST_TESTS_IN_A_FIT = 500
OUTLIER = gettext_noop("The ratio Se/Si is unusual for this kind of body, so the assumed conductivity may be wrong.")


def own_tests(run: Run) -> list[tuple[float, float]]:
    """Si and Se of the station's latest approved tests of this shape in which both were known, one for each size."""
    measured = own(run, Run).filter(
        status=Run.Status.APPROVED,
        method__in=("A", "B"),
        shape=run.vehicle.body.get("shape", ""),
        inside_area__isnull=False,
    )
    pairs: Any = measured.values_list("inside_area", "outside_area")[:MOST_TESTS_IN_A_FIT]
    return list(dict.fromkeys(pairs))


class KTest(Kind):
    title = gettext_lazy("K test")
    sheet = KSheet
    form = "thermweb.runs.kinds.k_test.forms.KForm"
    page = "runs/kinds/k_test.html"
    report = "print/report.html"

    def case(self, run: Run, inputs: Inputs) -> dict[str, Any]:
        return case_of(run, inputs)

    def rules(self, vehicle: Description, case: Mapping[str, Any]) -> list[str]:
        applies = {
            "van": vehicle.body.get("shape") == "panel_van",
            "tanks": vehicle.is_tank or case["method"] == "D-inward",
        }
        applies |= {"interval": "log" in case["test"], "uncertainty": True}
        return [key for key, bears in applies.items() if bears]

    def measures(self, channel: str, case: Mapping[str, Any]) -> bool:
        return channel != GAUGE or case["method"] != "A"

    def require_roles(self, roles: Mapping[str, list[str]]) -> None:
        parse(LogCase, {"file": "-", **roles}, "mapping")

    def depends_on(self, run: Run, case: dict[str, Any]) -> Any:
        return [own_tests(run), run.target_ratio] if case["method"] in atp.CONDUCTIVITY else None

    def evaluate(self, run: Run, case: dict[str, Any], recording: Recording | None) -> dict[str, Any]:
        given = parse_case(case)
        tank, compartments = given.body.is_tank, len(given.body.compartments)
        series = Series(recording, given.test, tank=tank, compartments=compartments) if recording else None
        result, effect = calculate(given, series=series), None
        if given.method in atp.CONDUCTIVITY:
            solution = next(each.solution for each in result.methods if each.method == given.method and each.solution)
            effect = study(given, result.balance, solution, own_tests=own_tests(run), target_ratio=run.target_ratio)
        return {
            "result": result.as_dict(),
            "log_notes": [Wording.of(each).data() for each in result.log_warnings],
            "study": asdict(effect) if effect else None,
            "traces": traces(series, result.mean_area) if series else None,
        }

    def complete(self, run: Run, common: Common, evaluated: dict[str, Any]) -> KSheet:
        found = Evaluated.model_validate(evaluated)
        entered = dict(common.test) | times_of(run, found.result.log)
        test = KEntry(
            **entered,
            class_sought=run.class_sought,
            dew_point=run.dew_point,
            method_picked=bool(run.method),
            all_iterations=run.all_iterations,
        )
        outlier = [Note(OUTLIER)] if found.study and found.study.outlier else []
        flags = [*found.result.notes, *outlier, *common.flags]
        return KSheet(**dict(common) | dict(found) | {"test": test, "flags": flags})

    def outcome(self, sheet: KSheet) -> dict[str, Any]:
        return super().outcome(sheet) | {_("K on a certificate"): fixed(sheet.result.k, atp.CERTIFICATE_K_PLACES)}

    def headline(self, sheet: KSheet) -> dict[str, Any]:
        budget = sheet.result.uncertainty
        return {
            "K": fixed(sheet.result.k, 4),
            "U": fixed(budget.expanded if budget else None, 4),
            _("Class"): sheet.earned,
        }

    def blockers(self, sheet: KSheet) -> list[Blocker]:
        return readiness.blockers(sheet)

    def unidentified(self, sheet: KSheet) -> list[Blocker]:
        return readiness.unidentified(sheet.vehicle)

    def blanks(self, sheet: KSheet) -> list[str]:
        return readiness.blanks(sheet)

    def listed(self, sheet: KSheet) -> dict[str, Any]:
        names = ("method", "k", "inside_area", "outside_area")
        return {name: getattr(sheet.result, name) for name in names} | {"shape": sheet.given.body.shape or ""}
