"""Calculating a run. Reading a long log takes a second, so a draft keeps its last result."""

import json
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from calculations import atp
from calculations.calculate import calculate, load_series, parse_case
from calculations.conductivity import study
from calculations.methods import solve
from calculations.steady.traces import traces
from thermweb.common.model_fields import as_json
from thermweb.stations.files import read_file, sha256

from .models import Evaluation, Run, RunFile

MOST_TESTS_IN_A_FIT = 500


@cache
def _software() -> str:
    """Stands for the code that calculates, so that no result outlives an upgrade."""
    sources = [Path(__file__), *sorted(Path(atp.__file__).parent.rglob("*.py"))]
    return sha256(b"".join(path.read_bytes() for path in sources))


def own_tests(run: Run) -> list[tuple[float, float]]:
    """Si and Se of the station's latest approved tests of this shape in which both were known, one for each size."""
    measured = Run.objects.filter(
        station_id=run.station_id,
        status=Run.Status.APPROVED,
        method__in=("A", "B"),
        shape=run.vehicle.body.get("shape", ""),
        inside_area__isnull=False,
    )
    pairs: Any = measured.values_list("inside_area", "outside_area")[:MOST_TESTS_IN_A_FIT]
    return list(dict.fromkeys(pairs))


def evaluate(run: Run, case_data: dict[str, Any], logs: list[RunFile]) -> dict[str, Any]:
    """The `result`, the conductivity `study` and the `traces` of the charts, as JSON holds them."""
    case = parse_case(case_data)
    files = {log.name: log.file.sha256 for log in logs}
    others = own_tests(run) if case.method in atp.CONDUCTIVITY else []
    key = sha256(as_json([_software(), case_data, files, others, run.target_ratio]).encode())
    if kept := Evaluation.objects.filter(run=run, key=key).first():
        return dict(kept.data)

    series = load_series(case, lambda name: read_file(run.station_id, files[name]))
    result = calculate(case, series=series)
    effect = None
    if case.method in atp.CONDUCTIVITY:
        solution = solve(case, case.method, result.balance)
        effect = asdict(study(case, result.balance, solution, own_tests=others, target_ratio=run.target_ratio))
    data: dict[str, Any] = {
        "result": result.as_dict(),
        "study": effect,
        "traces": traces(series, result.mean_area) if series else None,
    }
    if series:
        used = {track.channel.name for tracks in series.tracks.values() for track in tracks} | set(series.excluded)
        data["unused_columns"] = [name for name in series.recording.tracks if name not in used]
        data["longest_pause"] = float(np.diff(series.seconds).max())
    data = json.loads(as_json(data))
    Evaluation.objects.update_or_create(run=run, defaults={"key": key, "data": data})
    return data
