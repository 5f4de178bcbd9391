"""/tests/{id}/result, the steady period that it is taken over, and submitting it."""

from typing import Annotated, Any

from django.http import JsonResponse
from ninja import Router
from pydantic import Field, StrictBool

from calculations import atp
from calculations.errors import InputError
from calculations.schema import NonNegative, Number, Schema
from calculations.steady.recording import LONGEST_LOG
from thermweb.common.errors import RefusalError
from thermweb.common.stored import digest
from thermweb.runs import drafts
from thermweb.runs.models import Run
from thermweb.runs.review import readiness, workflow
from thermweb.runs.review.context import cautions
from thermweb.runs.selectors import fetch_run
from thermweb.runs.sheets import conclusion
from thermweb.runs.sheets.compose import sheet_of
from thermweb.stations.access import Request

from .calculate import Calculation, OtherResult
from .declarations import reads, writes
from .errors import ApiError
from .model_schemas import Answer
from .reading import sent_json
from .runs import Test, TestStatus, at_our_key, editable, editable_k_test, shown

router = Router(tags=["Results"])

Seconds = Annotated[NonNegative, Field(le=LONGEST_LOG)]


class Obstacle(Answer):
    field: str = Field(description="A key of the test, `logs`, `mapping`, or a dotted key under `vehicle.body`.")
    message: str


class TestResult(Answer):
    """One of `result` and `obstacle` is null."""

    version: int = Field(description="The test's.")
    status: TestStatus
    kind: str = Field(description="The test's.")
    result: Calculation | OtherResult | None = Field(
        description="While a K test runs, `log.outlook` says when it could be steady, and `log.forecast` what K it is "
        "heading for."
    )
    obstacle: Obstacle | None = Field(description="Why there is no result yet.")
    flags: list[str] = Field(description="What a reviewer is shown, such as a calibration that has expired.")
    blockers: list[str] = Field(description="What must be put right before a draft can be submitted.")
    blanks: list[str] = Field(description="What the report of a draft would leave blank.")
    cautions: list[str] = Field(description="What a reviewer is shown beyond the result, such as a log used twice.")
    needs_declaration: bool = Field(description="Whether the mark hangs on conditions that no data show.")
    digest: str | None = Field(description="The SHA-256 of all that the result rests on.")


class SteadyPeriod(Schema):
    """In seconds after the first reading. Given one end, the period is the shortest allowed."""

    steady_start: Seconds | None = None
    steady_end: Seconds | None = None
    calculation_hours: Number = Field(
        atp.CALCULATION_HOURS, ge=atp.CALCULATION_HOURS, le=1000, description="K is taken over the last so many hours."
    )


class Submission(Schema):
    declared: StrictBool | list[str] | None = Field(
        None,
        description="The ids of the `unchecked` conditions that you declare met. `true` declares each one that is "
        "`declarable`. Required where `needs_declaration`.",
    )
    answers: dict[str, Annotated[str, Field(max_length=500)]] = Field(
        default_factory=dict,
        description="Your reason for each of the result's `doubts`, by its id. A mark needs all. "
        "A typed `k` or `mean_area` that disagrees with the record needs one too, under that name.",
    )
    digest: str | None = Field(None, description="That of the result that you saw. Any other gives a 409.")


def _answer(run: Run) -> JsonResponse:
    """Not passed through its schema, which would leave out what a kind of test adds."""
    answer: dict[str, Any] = {"version": run.version, "status": run.status, "kind": run.kind}
    answer |= {"result": None, "obstacle": None}
    answer |= {"flags": [], "blockers": [], "blanks": [], "cautions": [], "needs_declaration": False, "digest": None}
    try:
        sheet = sheet_of(run)
    except InputError as error:
        return JsonResponse(answer | {"obstacle": {"field": at_our_key(error).field, "message": error.message}})
    answer |= {"result": sheet.result_with_advice(), "flags": [str(flag) for flag in sheet.flags]}
    if run.is_draft:
        found = readiness.blockers(sheet) + (readiness.unidentified(sheet) if conclusion.may_earn_mark(sheet) else [])
        answer |= {"blockers": [text for _step, text in found], "blanks": readiness.blanks(sheet)}
    answer |= {"cautions": cautions(run, sheet), "needs_declaration": conclusion.needs_declaration(sheet)}
    return JsonResponse(answer | {"digest": run.snapshot.sha256 if run.snapshot else digest(sheet)})


@router.get("/tests/{int:test_id}/result", **reads(TestResult, 404))
def read_result(request: Request, test_id: int) -> JsonResponse:
    """A draft's is calculated from the records as they stand. From submission on, it is frozen."""
    return _answer(fetch_run(request, test_id))


@router.put("/tests/{int:test_id}/steady-period", **writes(SteadyPeriod, TestResult))
def set_steady_period(request: Request, test_id: int) -> JsonResponse:
    """`{}` goes back to the proposed period, as does any change of files. Needs the operator's role."""
    run, period = editable_k_test(request, test_id), sent_json(request, SteadyPeriod)
    if not run.mapped:
        raise RefusalError("A steady period needs a log whose columns are mapped.")
    try:
        return _answer(drafts.move_period(run=run, actor=request.user, **period.model_dump()))
    except InputError as error:
        raise at_our_key(error) from None


@router.post("/tests/{int:test_id}/submit", **writes(Submission, Test))
def submit_test(request: Request, test_id: int) -> dict[str, Any]:
    """Freezes the result and hands it to the reviewers. It is safe to repeat. Needs the operator's role."""
    run, sent = editable(request, test_id), sent_json(request, Submission)
    try:
        if sent.declared is None and run.is_draft and conclusion.needs_declaration(sheet_of(run)):
            raise ApiError("invalid", "is missing: say whether the unchecked conditions were met", "declared")
        return shown(
            workflow.submit(
                run=run, actor=request.user, declared=sent.declared or False, answers=sent.answers, seen=sent.digest
            )
        )
    except InputError as error:
        raise ApiError("refused", error.message, at_our_key(error).field) from None
