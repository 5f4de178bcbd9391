"""/tests/{id}/mapping: which column of the logs is what."""

from typing import Any, Literal

from ninja import Router
from pydantic import Field

from calculations.errors import InputError
from calculations.schema import Schema
from calculations.steady.recording import Recording
from thermweb.common.errors import RefusalError
from thermweb.runs.logs import column_roles, services
from thermweb.runs.logs.forms import MappingForm
from thermweb.runs.logs.positions import POSITIONS
from thermweb.runs.models import Run
from thermweb.runs.selectors import fetch_run
from thermweb.stations.access import Request

from .declarations import reads, writes
from .forms import filled
from .model_schemas import Answer, Whole
from .reading import Version, sent_json
from .runs import editable, instrument_names

router = Router(tags=["Logs"])


class ColumnUse(Schema):
    role: Literal["inside", "outside", "power", "fans", "energy", "volts", "amps"]
    compartment: Whole | None = Field(None, description="From 1. Counts only in a body that has several.")
    position: str | None = Field(
        None,
        description="Where a sensor hangs, for the report's picture. Left and right are as seen facing the front.",
        json_schema_extra={"enum": [*POSITIONS, None]},
    )
    instrument: str | None = Field(None, description="Its name in the register, whose calibration is then applied.")
    excluded: str | None = Field(None, description="Why this sensor is left out of the means.")


class MappingChange(Schema):
    version: Version
    mapping: dict[str, ColumnUse] = Field(description="By column heading. A column that is left out is not used.")


class Column(Answer):
    name: str
    unit: str


class Mapping(Answer):
    version: int = Field(description="The test's.")
    confirmed: bool = Field(description="Until it is, `mapping` is a proposal, and the test has no result.")
    mapping: dict[str, ColumnUse]
    columns: list[Column] = Field(description="All that the logs hold.")
    warnings: list[str]


def _recording(run: Run) -> Recording:
    if not run.logs:
        raise RefusalError("This test has no log yet.")
    return services.recording_of(run)


def _shown(request: Request, run: Run, recording: Recording) -> dict[str, Any]:
    names = instrument_names(run.station_id)
    return {
        "version": run.version,
        "confirmed": run.mapped,
        "mapping": {
            column: use | {"instrument": names.get(use.get("instrument") or 0)}
            for column, use in column_roles.proposed_mapping(run, recording).items()
        },
        "columns": [{"name": name, "unit": track.channel.unit} for name, track in recording.tracks.items()],
        "warnings": services.warnings_of(recording),
    }


def _form(request: Request, run: Run, recording: Recording, sent: MappingChange) -> MappingForm:
    numbers = {name: pk for pk, name in instrument_names(run.station_id).items()}
    for column, use in sent.mapping.items():
        if column not in recording.tracks:
            raise InputError("is not a column of the logs", f"mapping.{column}")
        if use.instrument and use.instrument not in numbers:
            raise InputError("is not in your station's register", f"mapping.{column}.instrument")
    values: dict[str, Any] = {"version": sent.version}
    keys = {}
    for index, column in enumerate(recording.tracks):
        for key in ColumnUse.model_fields:
            value = getattr(sent.mapping.get(column), key, None)
            values[f"{key}_{index}"] = numbers[value] if value and key == "instrument" else value
            keys[f"{key}_{index}"] = f"mapping.{column}.{key}"
    return filled(MappingForm, values, keys=keys, instance=run, recording=recording)


@router.get("/tests/{int:test_id}/mapping", **reads(Mapping, 404, 409))
def read_mapping(request: Request, test_id: int) -> dict[str, Any]:
    """The confirmed mapping, or else the proposed one. A 409 while there is no log, or a question is open."""
    run = fetch_run(request, test_id)
    return _shown(request, run, _recording(run))


@router.put("/tests/{int:test_id}/mapping", **writes(MappingChange, Mapping))
def set_mapping(request: Request, test_id: int) -> dict[str, Any]:
    """It is remembered for the station's next log with these columns. Needs the operator's role."""
    run = editable(request, test_id)
    sent, recording = sent_json(request, MappingChange), _recording(run)
    form = _form(request, run, recording, sent)
    saved = column_roles.set_mapping(run=form.record(), actor=request.user, mapping=form.mapping(), recording=recording)
    return _shown(request, saved, recording)
