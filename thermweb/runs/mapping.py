"""Which column of a run's logs is what: proposing it, confirming it, and remembering it for the logger."""

import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from django.db import transaction

from calculations.case import LogCase
from calculations.errors import InputError
from calculations.logs.health import implausible
from calculations.logs.mapping import propose
from calculations.logs.table import Channel
from calculations.schema import parse
from calculations.steady.recording import Recording
from calculations.steady.series import ROLE_UNITS
from thermweb.common.model_fields import as_json
from thermweb.stations.files import sha256
from thermweb.stations.models import Instrument, Person
from thermweb.stations.records import save_record

from .cases import columns_by_role
from .drafts import locked_draft
from .models import RememberedMapping, Run

Columns = dict[str, dict[str, Any]]

# A meter that is connected to nothing reads less than this.
IDLE = {"W": 5.0, "A": 0.05, "V": 5.0}


def signature(channels: Sequence[Channel]) -> str:
    """Stands for a set of column headings."""
    return sha256(as_json(sorted(channel.name for channel in channels)).encode())


def _is_live(channel: Channel) -> bool:
    values = channel.values[~np.isnan(channel.values)]
    if channel.unit == "°C":
        return bool(np.any(~implausible(values)))
    if channel.unit == "Wh":
        return bool(len(values) and np.ptp(values) > 0)
    return bool(len(values) and np.abs(values).mean() > IDLE.get(channel.unit, 0.0))


def _passed_over(mapping: Mapping[str, Any], recording: Recording) -> list[str]:
    """The columns that show something and are not used."""
    return [channel.name for channel in recording.channels if channel.name not in mapping and _is_live(channel)]


def _kind_for(role: str) -> str:
    return Instrument.Kind.SENSOR if ROLE_UNITS[role] == "°C" else Instrument.Kind.METER


def _with_instruments(run: Run, mapping: Columns) -> Columns:
    """A column that names no instrument in service gets the one of its own name, if there is one."""
    register = Instrument.objects.filter(station=run.station, retired=False)
    by_name = {(each.kind, each.name.casefold()): each.pk for each in register}
    matched = {}
    for name, each in mapping.items():
        kind, instrument = _kind_for(each["role"]), each.get("instrument")
        if instrument not in by_name.values():
            bare = re.sub(r"\s*[(\[][^()\[\]]*[)\]]$", "", name)
            instrument = by_name.get((kind, name.casefold())) or by_name.get((kind, bare.casefold()))
        matched[name] = {key: value for key, value in (each | {"instrument": instrument}).items() if value}
    return matched


def recall_mapping(run: Run, recording: Recording) -> None:
    """For a run whose files have changed. A mapping that was confirmed for these columns stands.

    Else the logger's last mapping is taken. It needs confirming where a column that was idle then shows something
    now, or where one of its instruments has been retired.
    """
    columns = signature(recording.channels)
    run.mapped = run.columns == columns
    remembered = RememberedMapping.objects.filter(station=run.station, signature=columns).first()
    if run.mapped or remembered is None:
        return
    run.mapping = _with_instruments(
        run, {name: run.mapping.get(name, each) for name, each in remembered.mapping.items()}
    )
    named = [each["instrument"] for each in remembered.mapping.values() if "instrument" in each]
    woken = set(_passed_over(run.mapping, recording)) - set(remembered.passed_over)
    if not woken and not Instrument.objects.filter(pk__in=named, retired=True).exists():
        run.mapped, run.columns = True, columns


def proposed_mapping(run: Run, recording: Recording) -> Columns:
    """What the run has already, and for other columns what their names and values suggest."""
    if run.mapped:
        return dict(run.mapping)
    mapping = {
        name: run.mapping.get(name, {"role": proposal.role, "compartment": proposal.compartment})
        for name, proposal in propose(recording.channels).items()
        if name in run.mapping or proposal.role in ROLE_UNITS
    }
    return _with_instruments(run, mapping)


def _require_possible(run: Run, mapping: Mapping[str, Mapping[str, Any]], recording: Recording) -> None:
    kinds = dict(Instrument.objects.filter(station=run.station).values_list("pk", "kind"))
    for name, each in mapping.items():
        if name not in recording.tracks or each["role"] not in ROLE_UNITS:
            raise InputError(f"the logs have no column {name!r} that can be {each['role']!r}", "mapping")
        if each.get("instrument") and kinds.get(each["instrument"]) != _kind_for(each["role"]):
            raise InputError(f"the instrument of {name!r} is not of the kind that its role needs", "mapping")
    roles = columns_by_role(mapping)
    for side in ("inside", "outside"):
        if not roles[side]:
            raise InputError(f"at least one column must be an {side} sensor", "mapping")
    parse(LogCase, {"file": "-", **roles}, "mapping")


@transaction.atomic
def set_mapping(*, run: Run, actor: Person, mapping: Mapping[str, Mapping[str, Any]], recording: Recording) -> Run:
    """Remembered for the next file with these columns, but for the exclusions, which belong to this test."""
    locked_draft(run, actor)
    _require_possible(run, mapping, recording)
    run.mapping = {name: {key: value for key, value in each.items() if value} for name, each in mapping.items()}
    run.mapped, run.columns = True, signature(recording.channels)
    lasting = {name: {key: v for key, v in each.items() if key != "excluded"} for name, each in run.mapping.items()}
    RememberedMapping.objects.update_or_create(
        station=run.station,
        signature=run.columns,
        defaults={"mapping": lasting, "passed_over": _passed_over(mapping, recording)},
    )
    return save_record(record=run, actor=actor)
