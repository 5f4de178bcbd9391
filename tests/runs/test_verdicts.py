"""What stands between a log and a mark, and what the reviewer is shown of it."""

from datetime import UTC, date, datetime

import numpy as np
import pytest
from django.core.management import call_command

from calculations.errors import InputError
from calculations.simulation import as_csv, simulate, simulated_csv
from reports.documents.issuing import approve
from tests.api.caller import Caller, failure, invalid
from tests.cast import BOX, FOAM, IDENTIFIED, pdf_text, signed_in
from tests.forms import errors, send
from tests.runs.test_logs import calibrate, confirm, result, upload
from tests.runs.test_review import submit
from thermweb.common.errors import RefusalError
from thermweb.runs import drafts
from thermweb.runs.logs import services
from thermweb.runs.models import Rejudgement, Run, Snapshot
from thermweb.runs.review import workflow
from thermweb.runs.sheets.compose import compose
from thermweb.stations.models import Instrument
from thermweb.stations.records.files import content_of

TANK = {"shape": "tank", "outside": {"length": 10.2, "major_axis": 2.2, "minor_axis": 2.2}}


def log_with(**columns):
    """Each further column is a function of the readings."""
    data = simulate(conductance=40.0)
    return as_csv(data.seconds, data.columns() | {name: make(data) for name, make in columns.items()})


def idle_phase():
    return log_with(**{"P2 (W)": lambda data: 0 * data.power})


def page(person, run):
    return signed_in(person).get(run.get_absolute_url()).text


def test_a_counter_beside_a_switched_heater_is_proposed_and_gives_the_true_k(cast):
    switched = {"Power (W)": lambda data: 800 + 0 * data.power, "E (Wh)": lambda data: data.seconds / 3.6}
    run = cast.logged(content=log_with(**switched))
    assert result(run)["balance"]["power"] == pytest.approx(1000, rel=1e-4)
    assert "Power (W), which is not, gives 800 W" in page(cast.operator, run)


@pytest.mark.real_pdf
def test_a_doubt_needs_an_answer_and_the_report_prints_it(cast):
    unanswered, answered = cast.logged(content=idle_phase()), cast.logged(content=idle_phase())
    assert submit(cast, unanswered, declared="yes").context["sheet"].data()["mark"] is None
    assert (
        submit(cast, answered, declared="yes", answer_0="The second heater is a spare").context["sheet"].data()["mark"]
    )
    text = pdf_text(content_of(approve(run=Run.objects.get(pk=answered.pk), actor=cast.reviewer)))
    assert "or its meter is dead. The operator's answer: The second heater is a spare" in text


def test_what_the_log_could_have_shown_cannot_be_declared(cast):
    lines = simulated_csv(conductance=40.0).splitlines(keepends=True)
    run = cast.logged(content=b"".join(lines[:2] + lines[-170:]))
    assert "The log does not show every condition" in page(cast.operator, run)
    with pytest.raises(InputError, match="preceding_band"):
        cast.submitted(run, declared=["preceding_band"])
    assert cast.submitted(run, declared=True).mark == ""


def test_the_api_declares_and_answers_by_id(cast):
    chamber, run = Caller(cast.operator), cast.logged(content=idle_phase())
    path, declared = f"/tests/{run.pk}", ["air_changes", "air_speed"]
    assert [doubt["id"] for doubt in chamber.get(f"{path}/result")["result"]["doubts"]] == ["idle:P2 (W)"]
    assert (
        failure(chamber.send("POST", f"{path}/submit", {"declared": declared, "answers": {"x": "y"}}))[2] == "answers"
    )
    assert chamber.ok("POST", f"{path}/submit", {"declared": declared, "answers": {"idle:P2 (W)": "A spare"}})["mark"]


@pytest.mark.parametrize(("first", "second"), [(0, 3), (3, 2), (3, 0)])
def test_a_remembered_mapping_must_fit_the_body(cast, first, second):
    def uploaded(count):
        body = TANK | {"compartments": [{"length": 10 / count}] * count} if count else BOX
        run = cast.draft(cast.vehicle(body=body))
        asked = upload(cast, run, simulated_csv(conductance=28.0)).url.endswith("/columns/")
        confirm(cast, run, **{f"compartment_{n}": str(n * count // 12 + 1) for n in range(12) if count})
        assert result(run)["valid"]
        return asked

    assert [uploaded(first), uploaded(second), uploaded(second)] == [True, True, False]


def test_a_mapping_never_stands_under_another_logs_columns(cast):
    """Two files of one test are known together, with an instrument that has since been retired."""
    data = simulate(conductance=40.0)
    meter = as_csv(data.seconds, {"Heater 2 (W)": np.full(len(data.seconds), 500.0)})
    calibrate(cast, "meter", "Heater 2", 0.5)
    both, run = cast.draft(), cast.logged()
    upload(cast, both, simulated_csv(conductance=40.0), meter)
    confirm(cast, both)
    Instrument.objects.update(retired=True)
    before = result(run)["k"]
    assert upload(cast, run, meter).url.endswith("/columns/")
    run = services.remove_log(log=run.logs[1], actor=cast.operator)
    assert (run.mapped, result(run)["k"]) == (True, before)


def test_the_layers_of_the_side_walls_count_for_the_class(cast):
    wide = {**BOX, "outside": BOX["outside"] | {"width": 2.6}, "inside": BOX["inside"] | {"width": 2.46}}
    thin = IDENTIFIED["walls"] | {"sides": [FOAM[0] | {"thickness": 0.04}]}
    assert cast.submitted(cast.draft(cast.vehicle(body=wide, walls=thin))).mark == "IN"


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"built_on": "2199-01-01"}, "built_on"),
        ({"built_on": "2020-05-01", "first_in_service": "2020-04-30"}, "first_in_service"),
    ],
)
def test_a_vehicles_impossible_dates_are_refused_at_their_field(cast, values, field):
    assert list(errors(send(signed_in(cast.operator), f"/vehicles/{cast.vehicle().pk}/edit/", values))) == [field]


def test_a_test_before_the_treaty_is_refused_at_its_field(cast):
    answer = Caller(cast.operator).send("POST", "/tests", {"vehicle": cast.vehicle().pk, "tested_on": "1900-01-02"})
    assert failure(answer) == invalid("tested_on")


def test_an_unlinked_meter_is_named_wherever_a_test_is_reviewed(cast):
    calibrate(cast, "sensor", "Ti1..Ti12\nTe1..Te12", 0.1)
    run, words = cast.submitted(cast.logged()), "No instrument is named for Power (W)"
    in_admin = signed_in(cast.reviewer).get(f"/admin/runs/run/{run.pk}/review/").text
    assert words in page(cast.reviewer, run)
    assert words in in_admin and "Test builder" in in_admin
    assert words in Caller(cast.reviewer).get(f"/tests/{run.pk}/result")["cautions"][0]


def test_typed_means_name_their_instruments(cast):
    calibrate(cast, "sensor", "A; 0.3\nB; 0.3", 0.04)
    calibrate(cast, "meter", "M; 1", 2)
    chamber, run = Caller(cast.operator), cast.draft()
    named = {"power": ["M"], "inside_temperature": ["A", "B"]}
    assert (
        chamber.ok("PATCH", f"/tests/{run.pk}", {"version": run.version, "instruments": named})["instruments"] == named
    )
    send(signed_in(cast.operator), f"/tests/{run.pk}/test/", remarks="The form keeps them")
    sheet = compose(Run.objects.get()).data()
    found = {row["quantity"]: row["standard"] for row in sheet["result"]["uncertainty"]["contributions"]}
    assert (found["power"], found["inside_temperature"], found["outside_temperature"]) == pytest.approx((10, 0.02, 0.1))
    assert (sheet["result"]["balance"]["power"], sheet["unlinked"]) == (1000, ["test.outside_temperature"])
    assert [check["id"] for check in sheet["result"]["checks"] if check["status"] == "fail"] == ["meter_accuracy"]
    wrong = {"version": Run.objects.get().version, "instruments": {"power": ["A"]}}
    assert failure(chamber.send("PATCH", f"/tests/{run.pk}", wrong)) == invalid("instruments.power")


def changes(cast, run):
    found = signed_in(cast.reviewer).get(run.get_absolute_url()).context["comparisons"]
    return {change.name: (change.old, change.new) for _title, each in found for change in each}


def test_an_amendment_shows_its_old_and_new_values(cast):
    copy = workflow.amend(run=cast.report().run, actor=cast.operator, reason="Misread")
    found = changes(cast, cast.submitted(drafts.update_run(run=copy, actor=cast.operator, power=1500.0)))
    assert (found["Power W1"], found["K"], found["Mark"]) == (("1000", "1500"), ("0.3609", "0.5413"), ("IR", "IN"))
    assert "Registration" not in found


def test_a_resubmission_shows_the_earlier_comment_and_what_was_done_about_it(cast):
    run = workflow.return_run(run=cast.submitted(), actor=cast.reviewer, comment="Check the cable")
    run = cast.submitted(drafts.update_run(run=run, actor=cast.operator, cable_loss=12.0))
    assert "The reviewer: Check the cable" in page(cast.reviewer, run)
    assert changes(cast, run)["Cable loss"] == ("–", "12")


def test_typed_times_across_a_change_of_the_clocks_carry_their_offset(cast):
    cast.station.time_zone = "Europe/Berlin"
    cast.station.save()
    times = {
        "averaged_from": datetime(2026, 10, 24, 22, tzinfo=UTC),
        "averaged_to": datetime(2026, 10, 25, 4, tzinfo=UTC),
    }
    test = compose(cast.draft(tested_on=date(2026, 10, 25), **times)).data()["test"]
    assert (test["averaged_from"], test["averaged_to"]) == ("2026-10-25 00:00+02:00", "2026-10-25 05:00+01:00")


def from_before_the_upgrade(cast, run):
    """Submitted with the mark that its K earns, whatever today's checks say."""
    run = cast.submitted(run)
    sheet = run.snapshot.data | {"format": 1, "declared": True, "mark": "IR"}
    sheet["result"] |= {"valid": True, "insulation_class": "IR"}
    run.snapshot = Snapshot.objects.create(run=run, data=sheet, sha256="")
    run.save()
    return run


def test_earlier_reports_that_are_now_judged_otherwise_are_listed(cast, outsiders, capsys, monkeypatch):
    monkeypatch.setattr("reports.documents.issuing.differences", lambda run: [])  # as the earlier release approved
    reversed_clamp = log_with(**{"P2 (W)": lambda data: -data.power / 5})
    reports = []
    for run in (cast.logged(content=reversed_clamp), cast.logged(content=idle_phase()), cast.draft()):
        run = from_before_the_upgrade(cast, run)
        reports.append(approve(run=run, actor=cast.reviewer))
        Rejudgement.objects.create(run=run, snapshot=run.snapshot)
    client, pdfs = signed_in(cast.reviewer), [content_of(each) for each in reports]
    assert "/tests/rejudged/" in client.get("/").text
    assert "still to be judged: 3" in client.get("/tests/rejudged/").text
    text = client.post("/tests/rejudged/", follow=True).text
    assert [str(each) in text for each in reports] == [True, True, False]
    assert "Lowest power of a channel" in text and "its meter is dead" in text
    assert str(reports[0]) not in signed_in(outsiders.reviewer).get("/tests/rejudged/").text
    call_command("rejudge")
    assert "2 of 3 earlier reports" in capsys.readouterr().out
    assert [content_of(each) for each in reports] == pdfs


def test_a_verdict_from_before_the_upgrade_is_not_signed_after_it(cast):
    run = from_before_the_upgrade(cast, cast.logged(content=log_with(**{"P2 (W)": lambda data: -data.power / 5})))
    Rejudgement.objects.create(run=run, snapshot=run.snapshot)
    with pytest.raises(RefusalError, match="Under today's rules: It earns no mark"):
        approve(run=run, actor=cast.reviewer)
    workflow.return_run(run=run, actor=cast.reviewer, comment="Turn the clamp round")
    assert approve(run=cast.submitted(Run.objects.get()), actor=cast.reviewer).mark == ""
