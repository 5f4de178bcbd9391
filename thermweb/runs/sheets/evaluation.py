"""Calculating a run. Reading a long log takes a second, so a draft keeps its last result."""

import json
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import calculations
from calculations.steady.recording import Recording
from thermweb.common.model_fields import as_json
from thermweb.common.stored import digest
from thermweb.stations.records.files import sha256

from ..kinds.base import kind_named
from ..logs.recordings import QuestionError, combined
from ..models import Evaluation, Run, RunFile


@cache
def software() -> str:
    """Stands for the code that calculates, so that no result outlives an upgrade."""
    folders = (Path(calculations.__file__).parent, Path(__file__).parents[2])
    return sha256(b"".join(path.read_bytes() for folder in folders for path in sorted(folder.rglob("*.py"))))


def evaluate(run: Run, case: dict[str, Any], logs: list[RunFile]) -> tuple[dict[str, Any], dict[str, Any]]:
    """What its kind makes of the case, and what any sheet says of its logs, as JSON holds them."""
    kind = kind_named(run.kind)
    key = digest([software(), case, {log.name: log.sha256 for log in logs}, kind.depends_on(run, case)])
    if kept := Evaluation.objects.filter(run=run, key=key).first():
        return kept.data[0], kept.data[1]
    try:
        recording = combined(logs) if logs else None
    except QuestionError as question:
        raise question.cause.at("test.log.file") from None
    data = json.loads(as_json([kind.evaluate(run, case, recording), _of_the_logs(run, recording)]))
    Evaluation.objects.update_or_create(run=run, defaults={"key": key, "data": data})
    return data[0], data[1]


def _of_the_logs(run: Run, recording: Recording | None) -> dict[str, Any]:
    if recording is None:
        return {}
    used = {name: recording.track(name, "test.log.mapping") for name in run.mapping}
    sensors = [used[name] for name, use in run.mapping.items() if use["role"] in ("inside", "outside")]
    names = {track.channel.name for track in used.values()}
    seconds = np.unique(np.concatenate(list({id(track.seconds): track.seconds for track in sensors}.values())))
    return {
        "unused_columns": [name for name in recording.tracks if name not in names],
        "longest_pause": float(np.diff(seconds).max(initial=0)),
    }
