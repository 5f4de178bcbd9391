"""The log of an appliance's test with its mapping applied."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from .. import atp
from ..errors import InputError
from ..logs.table import Channel
from ..steady.calibrated import Calibrated
from ..steady.meters import counter_meter, power_meter
from ..steady.recording import Recording, Track
from ..steady.sensors import Group, Sensor, reading_times, sensor_on, still_rows
from ..steady.series import LARGEST_CORRECTION, ROLE_UNITS, STUCK
from ..steady.signals import JITTER, Array
from ..steady.traces import MEAN_BUCKETS, SENSOR_BUCKETS, thin
from ..text import Note, gettext_noop
from .case import ApplianceLog
from .stuck import Still, still_stretches
from .trace import Trace, trace_of, without_faults

CHART_MARGIN = 8 * atp.HOUR

LEFT_OUT = gettext_noop(
    "%(sensor)s gives %(count)s reading(s) that cannot be of the air, first at %(time)s. They are left out."
)


class Readings:
    """`inside` and `outside` have each side's sensors on one grid of `seconds`, and `traces` each on its own clock.

    Neither holds a fault or a stuck value. `still` has, by sensor, the stretches at one value that are in question.
    """

    def __init__(
        self, recording: Recording, log: ApplianceLog, *, heating: bool = False, in_yard: bool = False
    ) -> None:
        self.recording, self.heating, self._in_yard, self._log = recording, heating, in_yard, log
        self.traces: dict[str, list[Trace]] = {}
        self.still: dict[str, list[Still]] = {}
        self.notes: list[Note] = []
        self._corrections = {self._name(name, "corrections"): value for name, value in log.corrections.items()}
        self.calibrated = calibrated = Calibrated(recording, log.calibrations, self._corrections)
        tracks = self._mapped(log)
        self.seconds = t = reading_times(tracks["inside"] + tracks["outside"])
        if len(t) < 3 or t[-1] == t[0]:
            raise InputError(gettext_noop("has fewer than three readings of the temperatures"), "log.file")
        self.inside, self.outside = (self._side(tracks[role], role) for role in ("inside", "outside"))
        span = float(t[0]), float(t[-1])
        self.meters = [
            calibrated.counter(counter_meter(each, self._correction(each), span)) for each in tracks["energy"]
        ] or [
            power_meter(calibrated.track(each, "W"), self._correction(each), "log.power", span)
            for each in tracks["power"]
        ]

    def by_compartment(self) -> list["Readings"]:
        """Each with its own inside sensors alone, since it has its own air. A body without any is one."""
        logs = (self._log.model_copy(update={"inside": each, "compartments": []}) for each in self._log.compartments)
        return [Readings(self.recording, log, in_yard=self._in_yard) for log in logs] or [self]

    def _name(self, name: str, key: str) -> str:
        return self.recording.track(name, f"log.{key}").channel.name

    def _correction(self, track: Track) -> float:
        return self._corrections.get(track.channel.name, 0.0)

    def _mapped(self, log: ApplianceLog) -> dict[str, list[Track]]:
        excluded, seen = {self._name(name, "excluded") for name in log.excluded}, set()
        mapped: dict[str, list[Track]] = {}
        for role in ("inside", "outside", "power", "energy"):
            key, unit = f"log.{role}", ROLE_UNITS[role]
            tracks = [self.recording.track(name, key) for name in getattr(log, role)]
            for track in tracks:
                values = {"name": track.channel.name, "unit": track.channel.unit, "needed": unit}
                if track.channel.name in seen:
                    raise InputError(gettext_noop("%(name)r is used twice"), key, values=values)
                seen.add(track.channel.name)
                if track.channel.unit != unit and track.channel.unit in ROLE_UNITS.values():
                    raise InputError(
                        gettext_noop("%(name)r is in %(unit)s, where %(needed)s is needed"), key, values=values
                    )
                if unit != "°C" and abs(self._correction(track)) > LARGEST_CORRECTION:
                    raise InputError(
                        gettext_noop("%(name)r takes a share of its reading, such as 0.005"),
                        "log.corrections",
                        values=values,
                    )
            mapped[role] = [track for track in tracks if track.channel.name not in excluded]
            if tracks and not mapped[role]:
                raise InputError(gettext_noop("every sensor here is excluded"), key)
        return mapped

    def _side(self, tracks: list[Track], role: str) -> Group:
        traces = without_faults([*map(trace_of, tracks)], heating=self.heating if role == "inside" else None)
        self.still |= self._stretches_at_one_value(traces, role)
        self.traces[role], sensors = [], []
        for trace in traces:
            stuck = np.zeros(len(trace.seconds), bool)
            for each in self.still[trace.name]:
                stuck |= each.stuck & (trace.seconds >= each.start) & (trace.seconds <= each.end)
            correction = self._corrections.get(trace.name, 0.0)
            own = Sensor(trace.name, trace.values[~stuck], None, None).corrected(correction)
            corrected = self.calibrated.sensor(own, trace.seconds[~stuck]).values
            self.traces[role].append(replace(trace, seconds=trace.seconds[~stuck], values=corrected))
            sensors.append(self._on_the_grid(self.traces[role][-1]))
        return Group(self.seconds, sensors, {}, f"log.{role}")

    def _stretches_at_one_value(self, traces: list[Trace], role: str) -> dict[str, list[Still]]:
        if self._in_yard:
            others = {trace.name: [each for each in traces if each is not trace] for trace in traces}
            return {each.name: still_stretches(each, others[each.name], inside=role == "inside") for each in traces}
        stuck, quiet = still_rows(self.seconds, [*map(self._on_the_grid, traces)])
        t = self.seconds
        found = {name: [Still(t[first], t[last], name in stuck)] for name, (first, last) in (stuck | quiet).items()}
        return {trace.name: found.get(trace.name, []) for trace in traces}

    def _on_the_grid(self, trace: Trace) -> Sensor:
        """No value is held past the sensor's last reading, nor for more than an interval before its first."""
        if not len(trace.seconds):
            return Sensor(trace.name, np.full(len(self.seconds), np.nan), None, None)
        sensor = sensor_on(self.seconds, Track(trace.seconds, Channel(trace.name, "°C", trace.values)))
        beyond = (self.seconds < trace.seconds[0] - trace.interval - JITTER) | (self.seconds > trace.seconds[-1])
        return replace(sensor, values=np.where(beyond, np.nan, sensor.values))

    def note(self, text: str, sensor: str, seconds: float, **values: str | float) -> Note:
        return Note(text, {"sensor": sensor, "time": self.recording.clock.label(seconds), **values})

    def notes_on(self, *periods: tuple[float | None, float | None]) -> list[Note]:
        """What was left out within the periods that count, and what the calibrations say of them."""
        spans = [(start or 0.0, end or 0.0) for start, end in periods]
        found = list(self.notes)
        for trace in (*self.traces["inside"], *self.traces["outside"]):
            faults = [time for time in trace.left_out if any(start <= time <= end for start, end in spans)]
            found += [self.note(LEFT_OUT, trace.name, time, count=len(faults)) for time in faults[:1]]
            for each in self.still[trace.name]:
                if each.stuck and any(each.start < end and start < each.end for start, end in spans):
                    found.append(self.note(STUCK, trace.name, each.start))
        return [*found, *self.calibrated.notes(*spans)]

    def extreme(self, *, coldest: bool) -> Array:
        """The warmest inside sensor at each reading, or the coldest."""
        values = (np.fmin if coldest else np.fmax).reduce([sensor.values for sensor in self.inside.sensors])
        return np.where(np.isnan(values), self.inside.mean, values)

    def row(self, seconds: float, key: str) -> int:
        """The first reading at or after a time."""
        if seconds > self.seconds[-1]:
            raise InputError(gettext_noop("lies after the last reading"), key, code="out_of_range")
        return int(np.searchsorted(self.seconds, seconds))

    def mean_power(self, start: float, end: float) -> float:
        """Where a meter was not read, it counts as no heat‡."""
        edges = np.array([start, end])
        shares = [1 - meter.hidden(edges[:1], edges[1:])[0] / (end - start) for meter in self.meters]
        joules = sum(share * np.diff(meter.energy(edges))[0] for share, meter in zip(shares, self.meters, strict=True))
        return float(joules / (end - start))

    def powers(self, edges: Array) -> Array:
        """The mean between each time and the next."""
        return np.diff(np.sum([meter.energy(edges) for meter in self.meters], axis=0)) / np.diff(edges)

    def for_chart(
        self, inside: Array, around: tuple[float, float] | None = None, compartments: Sequence[Array] = ()
    ) -> dict[str, Any]:
        """The fields of an `Outcome` that a log fills. `inside` is the temperature that counts.

        Of a logger that ran for days, only the time `around` the test is drawn.
        """
        t = self.seconds
        start, end = around or (t[0], t[-1])
        margin = max(end - start, CHART_MARGIN)
        rows = slice(np.searchsorted(t, start - margin), np.searchsorted(t, end + margin, "right"))
        t, ticks = t[rows], np.unique(t[rows])
        traces: dict[str, Any] = {
            "inside": thin(t, inside[rows], MEAN_BUCKETS),
            "outside": thin(t, self.outside.mean[rows], MEAN_BUCKETS),
            "inside_sensors": {each.name: thin(t, each.values[rows], SENSOR_BUCKETS) for each in self.inside.sensors},
            "outside_sensors": {each.name: thin(t, each.values[rows], SENSOR_BUCKETS) for each in self.outside.sensors},
            "power": thin(ticks[1:], self.powers(ticks), MEAN_BUCKETS) if self.meters else [],
        }
        if compartments:
            traces["compartments"] = [thin(t, each[rows], MEAN_BUCKETS) for each in compartments]
        return {"traces": traces, "clock": self.recording.clock, "log_warnings": self.recording.warnings}
