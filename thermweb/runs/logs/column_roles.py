"""Which column of a run's logs is what: proposing it, confirming it, and remembering it for the logger."""

from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any
from zoneinfo import ZoneInfo

import numpy as np
from django.db import transaction

from calculations.errors import InputError
from calculations.logs.health import implausible
from calculations.logs.roles import propose
from calculations.logs.table import Channel
from calculations.steady.recording import Recording
from calculations.steady.series import ROLE_UNITS
from calculations.text import gettext_noop
from thermweb.common.spelling import same_serial
from thermweb.common.stored import digest
from thermweb.stations.access import own
from thermweb.stations.models import Instrument, Person
from thermweb.stations.records.saving import save_record

from ..drafts import locked_draft
from ..kinds.base import kind_named
from ..models import RememberedMapping, Run
from .case import columns_by_role
from .loggers import by_name, by_serial, serial_numbers

Columns = dict[str, dict[str, Any]]

# A meter that is connected to nothing reads less than this.
IDLE = {"W": 5.0, "A": 0.05, "V": 5.0}


def signature(channels: Sequence[Channel]) -> str:
    """Stands for a set of column headings."""
    return digest(sorted(channel.name for channel in channels))


def _logger_signature(run: Run, recording: Recording) -> str:
    """Stands for the loggers and their columns. Those that only their files' order tells apart are this run's alone."""
    serials = sorted({track.serial_number for track in recording.tracks.values() if track.serial_number})
    files = [log.pk for log in run.logs] if recording.by_position else []
    headings = signature(recording.channels)
    return digest([headings, serials, files]) if serials or files else headings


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


def _with_instruments(run: Run, mapping: Columns, recording: Recording) -> Columns:
    """A logger's serial number decides its instrument. Any other column that names none gets the one of its name."""
    register = own(run, Instrument).filter(retired=False).in_bulk()
    serials, matched = serial_numbers(recording), {}
    for name, each in mapping.items():
        instrument = register.get(each.get("instrument") or 0)
        if name in serials:
            instrument = by_serial(register.values(), serials[name])
        elif not (instrument or recording.by_position):
            instrument = by_name(register.values(), _kind_for(each["role"]), name)
        use = each | {"instrument": instrument and instrument.pk}
        matched[name] = {key: value for key, value in use.items() if value}
    return matched


def _lasts(run: Run, recording: Recording) -> bool:
    """Whether the columns will be the same in the next test. Loggers with files of their own are hung anew."""
    return not recording.by_position and not (kind_named(run.kind).finds_sides and len(run.logs) > 1)


def _remembered(run: Run, recording: Recording, *, by_headings: bool = False) -> RememberedMapping | None:
    """`by_headings` also takes one that was confirmed for a logger of no known serial number."""
    if not _lasts(run, recording):
        return None
    known = own(run, RememberedMapping)
    exact = known.filter(signature=_logger_signature(run, recording)).first()
    return exact or (known.filter(signature=signature(recording.channels)).first() if by_headings else None)


def _fits(run: Run, mapping: Columns) -> bool:
    """Whether its inside sensors are placed in just the compartments that the body in hand has."""
    count = kind_named(run.kind).compartments(run)
    places = {each.get("compartment") for each in mapping.values() if each["role"] == "inside"}
    return places == (set(range(1, count + 1)) if count > 1 else {None})


def _has_roles(run: Run, mapping: Columns) -> bool:
    """Whether a mapping from another test, which may be of another kind, has the columns that this one needs."""
    try:
        kind_named(run.kind).require_roles(columns_by_role(mapping))
    except InputError:
        return False
    return True


def _serves(run: Run, mapping: Columns) -> bool:
    return _has_roles(run, mapping) and (_fits(run, mapping) or not kind_named(run.kind).needs_dimensions)


def _lasting(use: Mapping[str, Any]) -> dict[str, Any]:
    """An exclusion belongs to one test, and all else to the logger."""
    return {key: value for key, value in use.items() if key != "excluded"}


def recall_mapping(run: Run, recording: Recording) -> None:
    """For a run whose files have changed. A mapping that was confirmed for these columns stands.

    Else the logger's last mapping is taken, unless it does not fit the body or the kind of test, a column that was
    idle then shows something now, one of its instruments has been retired, or the run or the readings put one of its
    columns to another use. `mapping` and `columns` only ever change together.
    """
    columns = _logger_signature(run, recording)
    run.mapped = run.columns == columns
    if run.mapped or (remembered := _remembered(run, recording)) is None:
        return
    lasting = _with_instruments(run, remembered.mapping, recording)
    mapping = {name: run.mapping.get(name, each) for name, each in lasting.items()}
    agrees = all(_lasting(each) == lasting[name] for name, each in _with_instruments(run, mapping, recording).items())
    sides = kind_named(run.kind).sides(run, recording)
    agrees = agrees and all(sides.get(name, each["role"]) == each["role"] for name, each in mapping.items())
    named = [each["instrument"] for each in remembered.mapping.values() if "instrument" in each]
    woken = set(_passed_over(mapping, recording)) - set(remembered.passed_over)
    if agrees and _serves(run, mapping) and not woken and not Instrument.objects.filter(pk__in=named, retired=True):
        run.mapping, run.mapped, run.columns = _with_instruments(run, mapping, recording), True, columns


def has_woken(run: Run, recording: Recording) -> bool:
    """Whether a sensor or a meter that was idle when the columns were mapped, and so left out, shows something now."""
    remembered = _remembered(run, recording)
    woken = set(_passed_over(run.mapping, recording)) - set(remembered.passed_over) if remembered else set()
    return bool(woken) and any(propose(recording.channels)[name].role in ROLE_UNITS for name in woken)


def proposed_mapping(run: Run, recording: Recording) -> Columns:
    """What the logger's columns last were, else what the run has, else what their names and values suggest.

    Where the kind of test finds the sides from the readings, those come first.
    """
    if run.mapped:  # under the names that the columns have now
        return {recording.track(name, "mapping").channel.name: each for name, each in run.mapping.items()}
    remembered = _remembered(run, recording, by_headings=True)
    known = ({} if recording.by_position else run.mapping) | (remembered.mapping if remembered else {})
    passed_over = remembered.passed_over if remembered and _has_roles(run, known) else ()
    mapping, proposals = {}, propose(recording.channels)
    for name, proposal in proposals.items():
        if name in known:
            mapping[name] = known[name] | {"excluded": run.mapping.get(name, {}).get("excluded")}
        elif proposal.role in ROLE_UNITS and name not in passed_over:
            mapping[name] = {"role": proposal.role, "compartment": proposal.compartment}
    for name, side in kind_named(run.kind).sides(run, recording).items():
        if name not in passed_over:
            mapping[name] = mapping.get(name, {}) | {"role": side}
    if not _fits(run, mapping):
        mapping = {
            name: each | {"compartment": proposals[name].compartment if each["role"] == "inside" else None}
            for name, each in mapping.items()
        }
    return _with_instruments(run, mapping, recording)


def last_day(run: Run, recording: Recording) -> date | None:
    """On which the test ended, at the station. A log of elapsed times has none."""
    end = kind_named(run.kind).ends_at(run, recording) if run.mapped else None
    last = recording.clock.moment(end or recording.last)
    return last and (last.astimezone(ZoneInfo(run.station.time_zone)) if last.tzinfo else last).date()


def _require_possible(run: Run, mapping: Mapping[str, Mapping[str, Any]], recording: Recording) -> None:
    register, serials = own(run, Instrument).in_bulk(), serial_numbers(recording)
    for name, each in mapping.items():
        if name not in recording.tracks or each["role"] not in ROLE_UNITS:
            values = {"name": repr(name), "role": repr(each["role"])}
            raise InputError(
                gettext_noop("the logs have no column %(name)s that can be %(role)s"), "mapping", values=values
            )
        instrument = register.get(each.get("instrument") or 0)
        if each.get("instrument") and (not instrument or instrument.kind != _kind_for(each["role"])):
            text = gettext_noop("the instrument of %(name)s is not of the kind that its role needs")
            raise InputError(text, "mapping", values={"name": repr(name)})
        if instrument and name in serials:
            _require_its_own(instrument, serials[name], [mapping.get(other, {}) for other in serials if other != name])
    roles = columns_by_role(mapping)
    if not roles["inside"]:
        raise InputError(gettext_noop("at least one column must be an inside sensor"), "mapping")
    if not roles["outside"]:
        raise InputError(gettext_noop("at least one column must be an outside sensor"), "mapping")
    kind_named(run.kind).require_roles(roles)


def _require_its_own(instrument: Instrument, serial: str, other_loggers: list[Mapping[str, Any]]) -> None:
    values = {"name": instrument.name, "number": serial}
    if instrument.serial_number and not same_serial(instrument.serial_number, serial):
        text = gettext_noop("%(name)s has another serial number than the logger's, which is %(number)s")
        raise InputError(text, "mapping", values=values)
    if any(each.get("instrument") == instrument.pk for each in other_loggers):
        raise InputError(gettext_noop("%(name)s is chosen for two loggers"), "mapping", values=values)


def _note_serial_numbers(run: Run, actor: Person, recording: Recording) -> None:
    """An instrument that was chosen for a logger is known by that logger's number from then on."""
    for name, serial in serial_numbers(recording).items():
        chosen = Instrument.objects.filter(pk=run.mapping.get(name, {}).get("instrument", 0), serial_number="")
        if instrument := chosen.select_for_update().first():
            instrument.serial_number = serial
            save_record(record=instrument, actor=actor)


@transaction.atomic
def set_mapping(*, run: Run, actor: Person, mapping: Mapping[str, Mapping[str, Any]], recording: Recording) -> Run:
    """Remembered for the next file with these columns, but for the exclusions, which belong to this test."""
    locked_draft(run, actor)
    _require_possible(run, mapping, recording)
    run.mapping = {name: {key: value for key, value in each.items() if value} for name, each in mapping.items()}
    run.mapped, run.columns = True, _logger_signature(run, recording)
    if kind_named(run.kind).finds_sides:
        run.tested_on = last_day(run, recording) or run.tested_on
    if _lasts(run, recording):
        lasting = {name: _lasting(each) for name, each in run.mapping.items()}
        if (earlier := _remembered(run, recording, by_headings=True)) and earlier.signature != run.columns:
            earlier.delete()  # it is known now which logger that was
        RememberedMapping.objects.update_or_create(
            station=run.station,
            signature=run.columns,
            defaults={"mapping": lasting, "passed_over": _passed_over(mapping, recording)},
        )
    _note_serial_numbers(run, actor, recording)
    return save_record(record=run, actor=actor)
