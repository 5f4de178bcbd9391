"""/tests: the record of a test."""

from datetime import datetime
from typing import Any, Literal

from django.db import transaction
from django.db.models import QuerySet
from ninja import Query, Router, Status
from pydantic import Field

from calculations.case import LogFile
from calculations.errors import InputError
from thermweb.common.errors import RefusalError
from thermweb.runs.drafts import start_run
from thermweb.runs.forms import form_for
from thermweb.runs.kinds.base import KINDS
from thermweb.runs.kinds.k_test.case import PERIOD
from thermweb.runs.lists import TestList
from thermweb.runs.logs.feeds import caught_up
from thermweb.runs.models import K_TEST, Run
from thermweb.runs.selectors import fetch_draft
from thermweb.runs.sheets.calibrations import TYPED_CHANNELS
from thermweb.stations.access import Request, fetch, own, require
from thermweb.stations.models import Instrument, Role
from thermweb.stations.records.saving import already_created
from thermweb.vehicles.models import Vehicle

from .declarations import reads, writes
from .forms import filled
from .model_schemas import Answer, fields_of, values_of
from .paging import Page, Search, paged
from .reading import IDEMPOTENCY_KEY, LARGEST_ID, Id, Version, creation_key, sent_json
from .vehicles import vehicle_numbered

router = Router(tags=["Tests"])

FIELDS = (
    *("tested_by", "all_iterations", "place", "received_on", "class_sought"),
    *("mode", "tested_on", "power", "inside_temperature", "outside_temperature"),
    *("fan_power", "cable_loss", "fan_flow", "air_speed", "fluid_temperature", "dew_point", "doors_closed_at"),
    *("averaged_from", "averaged_to", "steady_hours", "inside_sensors", "outside_sensors"),
    *("inside_variation", "outside_variation", "inside_spread", "outside_spread"),
    *("method", "conductivity", "conductivity_justification", "inside_film", "outside_film", "target_ratio"),
    *("language", "remarks", "amendment_reason"),
)
TestStatus = Literal["draft", "submitted", "approved", "superseded", "withdrawn"]
TypedFigure = Literal["power", "fan_power", "inside_temperature", "outside_temperature"]


class _Fields(fields_of(Run, FIELDS)):  # type: ignore[misc]
    instruments: dict[TypedFigure, list[str]] = Field(
        default_factory=dict, description="The names, in the register, of the instruments behind each typed figure."
    )


class NewTest(_Fields):
    """Give the means, or upload a log afterwards. A blank `method` is the first that the dimensions allow."""

    vehicle: Id


class TestChange(_Fields):
    """A key that is left out keeps its value."""

    version: Version


class Test(_Fields, Answer):
    id: int
    kind: str = Field(
        description="`k`, or a test of the appliance such as `in_service`, whose figures are in its result."
    )
    version: int
    status: TestStatus
    vehicle: int
    equipment_number: str
    author: str
    k: float | None = Field(description="W/m²K, from submission on. A draft's is in its result.")
    mark: str = Field(description="Such as `IR` or `FRC`, or blank. From submission on.")
    returned_with: str = Field(description="What the reviewer asked for, if the test was sent back.")
    amends: int | None = Field(description="The test that this one corrects.")
    report: int | None = Field(description="The document, once the test is approved.")
    report_number: str
    created_at: datetime
    updated_at: datetime


class TestPage(Page):
    items: list[Test]


class TestSearch(Search):
    kind: str | None = Field(None, pattern=f"^({'|'.join(KINDS)})$")
    status: TestStatus | None = None
    mark: Literal["IR", "IN"] | None = None
    vehicle: int | None = Field(None, ge=1, le=LARGEST_ID)


def _with_related(rows: QuerySet[Run]) -> QuerySet[Run]:
    return rows.select_related("vehicle", "author", "report").defer("report__content")


def instrument_names(station_id: int) -> dict[int, str]:
    return dict(own(station_id, Instrument).values_list("pk", "name"))


def shown(run: Run, names: dict[int, str] | None = None) -> dict[str, Any]:
    """`names` are the station's instruments, for a caller that shows many runs."""
    names = names or (instrument_names(run.station_id) if run.instruments else {})
    own_values = ("id", "version", "status", "k", "mark", "returned_with", "report_number", "created_at", "updated_at")
    return values_of(run, (*FIELDS, *own_values)) | {
        "kind": run.kind,
        "instruments": {figure: [names[pk] for pk in pks] for figure, pks in run.instruments.items()},
        "vehicle": run.vehicle_id,
        "equipment_number": run.vehicle.equipment_number,
        "author": run.author.name,
        "amends": run.amends_id,
        "report": run.report.pk if hasattr(run, "report") else None,
    }


def editable(request: Request, test_id: int) -> Run:
    require(request.user, Role.OPERATOR)
    return fetch_draft(request, test_id)


def editable_k_test(request: Request, test_id: int) -> Run:
    run = editable(request, test_id)
    if run.kind != K_TEST:
        raise RefusalError(
            f"This is for a K test only. Test {run.pk} is of the kind `{run.kind}`: edit it on its page."
        )
    return run


def at_our_key(error: InputError) -> InputError:
    """The same error, with the key of a case turned into the API's name for it."""
    root, *rest = error.field.split(".")
    key = rest[-1] if rest else root
    if root == "body":
        key = f"vehicle.{error.field}"
    elif "log" in (root, *rest) and key not in PERIOD:
        key = "logs" if key in LogFile.model_fields else "mapping"
    return error.at(key)


def _linked(run: Run, named: dict[str, list[str]]) -> dict[str, list[int]]:
    """As the form's fields hold them."""
    numbers = {name: pk for pk, name in instrument_names(run.station_id).items()}
    for figure, names in named.items():
        if unknown := [name for name in names if name not in numbers]:
            raise InputError(f"{unknown[0]!r} is not in your station's register", f"instruments.{figure}")
    return {f"{figure}_instruments": [numbers[name] for name in named.get(figure, ())] for figure in TYPED_CHANNELS}


def _store(request: Request, run: Run, values: dict[str, Any]) -> Run:
    run.method = values.get("method", run.method)
    keys = {f"{figure}_instruments": f"instruments.{figure}" for figure in TYPED_CHANNELS}
    linked = _linked(run, values["instruments"]) if "instruments" in values else {}
    form = filled(form_for(run), values | linked, keys=keys, instance=run)
    if stray := [key for key, pks in linked.items() if pks and key not in form.fields]:
        raise InputError("names an instrument of another kind, or a figure that comes from the log", keys[stray[0]])
    for name in FIELDS:
        if name in values and name not in form.fields and values[name] != getattr(run, name):
            reason = "is for an amendment only" if name == "amendment_reason" else "comes from the test's log"
            raise InputError(reason, name)
    try:
        return form.store(request.user)
    except InputError as error:
        raise at_our_key(error) from None


@router.get("/tests", **reads(TestPage, 422))
def list_tests(request: Request, search: Query[TestSearch]) -> dict[str, Any]:
    """The newest first."""
    rows = _with_related(TestList(request).rows)
    rows, names = (
        rows.filter(vehicle=Vehicle.surviving(search.vehicle)) if search.vehicle else rows,
        instrument_names(request.user.station_id),
    )
    return paged(request, search, rows, lambda run: shown(run, names))


@router.post("/tests", **writes(NewTest, Test, 201))
def create_test(request: Request, idempotency_key: str | None = IDEMPOTENCY_KEY) -> Status[dict[str, Any]]:
    """Starts a draft, which may be incomplete. Needs the operator's role."""
    require(request.user, Role.OPERATOR)
    sent, key = sent_json(request, NewTest), creation_key(request.user, idempotency_key)
    vehicle = vehicle_numbered(request, sent.vehicle, "vehicle")
    if twin := already_created(Run(station=request.user.station, creation_key=key)):
        return Status(201, shown(twin))
    with transaction.atomic():
        run = start_run(vehicle=vehicle, actor=request.user, creation_key=key)
        return Status(201, shown(_store(request, run, sent.model_dump(exclude_unset=True))))


@router.get("/tests/{int:test_id}", **reads(Test, 404))
def read_test(request: Request, test_id: int) -> dict[str, Any]:
    return shown(caught_up(fetch(request.user, _with_related(Run.objects.all()), test_id)))


@router.patch("/tests/{int:test_id}", **writes(TestChange, Test))
def change_test(request: Request, test_id: int) -> dict[str, Any]:
    """Only the draft of a K test can be changed. Needs the operator's role."""
    run = editable_k_test(request, test_id)
    return shown(_store(request, run, sent_json(request, TestChange).model_dump(exclude_unset=True)))
