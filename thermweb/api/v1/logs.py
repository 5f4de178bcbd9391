"""/tests/{id}/logs: a test's logger files, and how to read them."""

from typing import Any, Literal

from ninja import Router
from pydantic import Field, FiniteFloat

from calculations.errors import AmbiguityError, InputError
from calculations.logs.options import BY_COLUMN, Arrangement, Separator, TimeUnit, Unit
from calculations.schema import Number, Schema, parse
from thermweb.runs.logs import services as logs
from thermweb.runs.logs.options_form import OptionsForm
from thermweb.runs.models import Run, RunFile
from thermweb.runs.selectors import fetch_run
from thermweb.stations.access import Request, fetch

from .declarations import reads, takes, with_files, writes
from .errors import Error
from .forms import filled
from .model_schemas import Answer, Moment
from .reading import json_object, sent_files, sent_json, sent_parts
from .runs import editable

router = Router(tags=["Logs"])


class LogOptions(Schema):
    """How to read a file, where the file does not say. A key that is left out keeps its value."""

    date_order: Literal["dmy", "mdy", "ymd"] | None = None
    decimal: Literal["point", "comma"] | None = None
    time_zone: str = Field("", description="Of the logger's clock, such as Europe/Berlin. At first, the station's.")
    clock_offset: Number | None = Field(None, description="Seconds to add to the logger's clock.")
    start: Moment | None = Field(None, description="The time of the first row of a log of elapsed times.")
    encoding: str | None = Field(None, description="Of a text file, such as cp1250.")
    separator: Separator | None = None
    heading_row: int | None = Field(None, description="The line of the headings, counted from 1; 0 for none.")
    first_data_row: int | None = Field(None, description="The line of the first readings.")
    time_column: int | None = Field(None, description="Counted from 1.")
    time_unit: TimeUnit | None = Field(None, description="Of a column of elapsed times.")
    layout: Arrangement | None = Field(None, description="A column for each sensor (wide), or a row for each reading.")
    sensor_column: int | None = Field(None, description="In a long table, the column of the sensors' names.")
    value_column: int | None = Field(None, description="In a long table, the column of the readings.")
    headings: str | None = Field(None, description="Of a table that has none: its columns' names, one on each line.")
    units: dict[str, Unit] | None = Field(None, max_length=500, description="Of the file's numbers, by column.")
    fault_values: dict[str, Number] | None = Field(
        None, max_length=500, description="The number that stands for no reading, by column."
    )


class UploadOptions(LogOptions):
    """The text parts of an upload. They apply to each of its files. `units` and `fault_values` are sent as JSON."""

    clock_offset: FiniteFloat | None = Field(None, description="Seconds to add to the logger's clock.")


class Log(Answer):
    id: int
    name: str
    size: int = Field(description="Bytes.")
    sha256: str
    options: LogOptions


class Question(Answer):
    """A file cannot be read until one of its options is set."""

    log: int
    message: str
    option: str | None = Field(description="The key of `LogOptions` that settles it, where that is known.")
    choices: dict[str, str] = Field(description="The values that it may take, each with how the file then reads.")


class Logs(Answer):
    version: int = Field(description="The test's.")
    logs: list[Log]
    question: Question | None
    mapped: bool = Field(description="True at once for a logger whose columns the station has mapped before.")


def _question(run: Run) -> dict[str, Any] | None:
    try:
        if run.logs and not run.mapped:  # only files that can be read are ever mapped
            logs.recording_of(run)
    except logs.QuestionError as question:
        cause = question.cause
        asked = cause.option if isinstance(cause, AmbiguityError) else cause.field.rpartition(".")[2]
        return {
            "log": question.log.pk,
            "message": cause.message,
            "option": asked if asked in LogOptions.model_fields else None,
            "choices": cause.choices if isinstance(cause, AmbiguityError) else {},
        }
    return None


def _shown(run: Run) -> dict[str, Any]:
    files = [
        {"id": log.pk, "name": log.name, "size": log.size, "sha256": log.sha256, "options": log.options}
        for log in run.logs
    ]
    return {"version": run.version, "logs": files, "question": _question(run), "mapped": run.mapped}


def _options(sent: LogOptions, before: dict[str, Any]) -> dict[str, Any]:
    values = sent.model_dump(exclude_unset=True)
    by_column = {key: value for key in BY_COLUMN if (value := values.get(key, before.get(key)))}
    return filled(OptionsForm, values, initial=before).options() | by_column


def _log_of(request: Request, test_id: int, log_id: int) -> RunFile:
    return fetch(request.user, editable(request, test_id).files.filter(kind=RunFile.Kind.LOG), log_id)


@router.get("/tests/{int:test_id}/logs", **reads(Logs, 404))
def list_logs(request: Request, test_id: int) -> dict[str, Any]:
    return _shown(fetch_run(request, test_id))


@router.post(
    "/tests/{int:test_id}/logs",
    response={200: Logs} | dict.fromkeys((400, 401, 403, 404, 409, 422), Error),
    openapi_extra=takes(multipart=with_files(UploadOptions, required=True)),
)
def upload_logs(request: Request, test_id: int) -> dict[str, Any]:
    """Adds all of the files or none, and passes over one that the test has already, so it is safe to repeat.

    A file that reads in more than one way, or whose table is not understood, is kept and comes back with a `question`.
    Needs the operator's role.
    """
    run = editable(request, test_id)
    parts = sent_parts(request, "files")
    parts |= {key: json_object(parts[key]) for key in BY_COLUMN if key in parts}
    options = _options(parse(UploadOptions, parts), {"time_zone": run.station.time_zone})
    uploads = sent_files(request, required=True)
    try:
        return _shown(logs.attach_logs(run=run, actor=request.user, uploads=uploads, options=options))
    except InputError as error:
        raise error.at("files") from None


@router.patch("/tests/{int:test_id}/logs/{int:log_id}", **writes(LogOptions, Logs))
def change_log(request: Request, test_id: int, log_id: int) -> dict[str, Any]:
    """Sets how a file is read, which is how a `question` is answered. Needs the operator's role."""
    log = _log_of(request, test_id, log_id)
    options = _options(sent_json(request, LogOptions), log.options)
    try:
        return _shown(logs.set_options(log=log, actor=request.user, options=options))
    except AmbiguityError as question:
        raise question.at(question.option) from None


@router.delete("/tests/{int:test_id}/logs/{int:log_id}", **writes(None, Logs))
def remove_log(request: Request, test_id: int, log_id: int) -> dict[str, Any]:
    """A log that is being fed is removed with its feed. Needs the operator's role."""
    return _shown(logs.remove_log(log=_log_of(request, test_id, log_id), actor=request.user))
