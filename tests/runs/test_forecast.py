"""A draft shows its forecast, and nothing that is frozen or signed holds one."""

import json
from typing import get_args

from calculations.forecast import Withheld
from calculations.simulation import simulated_csv
from reports.documents import rendering
from reports.documents.issuing import approve
from tests.cast import BOX_AREA, signed_in
from thermweb.cli import calculate
from thermweb.runs.sheets.compose import sheet_of
from thermweb.runs.templatetags import forecasts

SO_FAR = simulated_csv(conductance=40.0, hours=10)


def page(cast, run):
    return signed_in(cast.operator).get(run.get_absolute_url()).content.decode()


def test_it_is_shown_on_a_draft_and_stays_out_of_the_snapshot_and_the_report(cast, monkeypatch):
    run = cast.logged(content=SO_FAR)
    found = sheet_of(run).result.log.forecast
    assert found.low < 40 / BOX_AREA < found.high
    assert f"K is heading for {found.k:.3f} W/m²K" in page(cast, run)

    attached, embedded = [], rendering._embedded
    monkeypatch.setattr(rendering, "_embedded", lambda paper: attached.extend(embedded(paper)) or embedded(paper))
    run = cast.submitted(run)
    assert "forecast" not in json.dumps(run.snapshot.data) and sheet_of(run).result.log.forecast is None
    assert "heading for" not in page(cast, run)
    approve(run=run, actor=cast.reviewer)
    assert "result.json" in {file.name for file in attached}
    assert not any(b"forecast" in file.content for file in attached)


def test_a_draft_says_when_it_is_too_early_and_a_passed_one_says_nothing(cast):
    early = cast.logged(content=simulated_csv(conductance=40.0, hours=2))
    assert "too early to say" in page(cast, early)
    assert 'id="forecast"' not in page(cast, cast.logged(early.vehicle))


def test_each_reason_has_a_sentence_of_its_own_on_the_pages_and_in_the_command():
    for sentences in (forecasts.WITHHELD, calculate.WITHHELD):
        assert set(sentences) == set(get_args(Withheld))
        assert len(set(map(str, sentences.values()))) == len(sentences)


def test_a_draft_says_when_its_readings_are_too_far_apart(cast):
    hourly = cast.logged(content=simulated_csv(conductance=40.0, hours=10, interval=3600))
    assert "the readings are too far apart" in page(cast, hourly)
