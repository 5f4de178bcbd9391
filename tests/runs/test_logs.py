"""Simulated logs of a body that passes 40 W/K."""

import hashlib
from datetime import date, datetime

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calculations.simulation import as_csv, simulate, simulated_csv
from tests.cast import BOX_AREA, signed_in
from tests.forms import errors, form_on, send
from thermweb.runs.models import Run, RunFile
from thermweb.runs.sheets.compose import compose
from thermweb.stations.instruments.services import parse_entries, record_calibrations
from thermweb.stations.models import StoredFile

LOG = simulated_csv(conductance=40.0)
TRUE_K = 40 / BOX_AREA


def upload(cast, run, *contents, **values):
    files = [SimpleUploadedFile("log.csv", content) for content in contents]
    return send(signed_in(cast.operator), f"/tests/{run.pk}/test/", values, logs=files)


def result(run):
    return compose(Run.objects.get(pk=run.pk)).result_data()


def confirm(cast, run, **values):
    return send(signed_in(cast.operator), f"/tests/{run.pk}/columns/", values)


def sensors(readings):
    return {
        f"{name}{n + 1}": row
        for name, side in (("Ti", readings.inside), ("Te", readings.outside))
        for n, row in enumerate(side)
    }


def test_a_new_logger_is_mapped_once_and_then_remembered(cast):
    first, second = cast.draft(), cast.draft()
    assert upload(cast, first, LOG).url == f"/tests/{first.pk}/columns/"
    confirm(cast, first, excluded_0="Fell off the wall")
    assert upload(cast, second, simulated_csv(conductance=40.0, seed=2)).url == second.get_absolute_url()
    assert result(second)["k"] == pytest.approx(TRUE_K, abs=1e-3)
    assert result(second)["valid"]
    assert result(first)["log"]["excluded"] == {"Ti1 (°C)": "Fell off the wall"}
    assert Run.objects.get(pk=second.pk).tested_on == date(2026, 3, 17)


def test_another_station_does_not_learn_the_mapping(cast, outsiders):
    cast.logged()
    run = outsiders.draft()
    assert upload(outsiders, run, LOG).url.endswith("/columns/")


def test_the_original_is_kept_once_with_its_hash(cast):
    run = cast.draft()
    upload(cast, run, LOG, LOG)
    upload(cast, run, LOG)
    kept = RunFile.objects.get()
    assert kept.file.sha256 == hashlib.sha256(LOG).hexdigest()
    assert signed_in(cast.reader).get(f"/files/{kept.pk}/").content == LOG


@pytest.mark.parametrize("content", [b"Time,Ti1,Te1,W\n", b"\x89PNG\r\n\x1a\n\0\0\0", b""])
def test_a_bad_file_stores_nothing_and_keeps_what_was_typed(cast, content):
    response = upload(cast, cast.draft(), LOG, content, remarks="Kept")
    assert list(errors(response)) == ["logs"]
    assert "Kept" in response.text
    assert not StoredFile.objects.exists()


def test_the_form_can_be_sent_again_after_a_bad_file(cast):
    run = cast.draft()
    again = form_on(upload(cast, run, b"nothing", remarks="Kept")) | {"logs": SimpleUploadedFile("log.csv", LOG)}
    assert signed_in(cast.operator).post(f"/tests/{run.pk}/test/", again).status_code == 302


def test_ambiguous_dates_are_asked_about_once(cast):
    def one_day(seed):
        log = simulated_csv(conductance=40.0, hours=20, start=datetime(2026, 3, 4, 1), seed=seed)
        return log.replace(b"2026-03-04", b"04/03/2026")

    run, client = cast.draft(), signed_in(cast.operator)
    question = client.get(upload(cast, run, one_day(1)).url, follow=True)
    assert question.context["question"].cause.option == "date_order"
    send(client, question.request["PATH_INFO"], date_order="dmy")
    confirm(cast, run)
    assert Run.objects.get().tested_on == date(2026, 3, 4)
    later = cast.draft()
    assert upload(cast, later, one_day(2)).url == later.get_absolute_url()


def test_a_power_meter_with_its_own_file_and_clock(cast):
    readings, run = simulate(conductance=40.0), cast.draft()
    meter = as_csv(readings.seconds[::2], {"Power (W)": readings.power[::2]}, datetime(2026, 3, 16, 11))
    upload(cast, run, as_csv(readings.seconds, sensors(readings)), meter)
    assert [log.name for log in run.logs] == ["log.csv", "log (2).csv"]
    send(signed_in(cast.operator), f"/files/{run.logs[1].pk}/options/", clock_offset="-10800")
    confirm(cast, run)
    assert result(run)["k"] == pytest.approx(TRUE_K, abs=1e-3)


def test_a_dead_sensor_is_flagged_and_fails_the_count(cast):
    readings, run = simulate(conductance=40.0), cast.draft()
    readings.inside[3] = -199
    page = signed_in(cast.operator).get(
        upload(cast, run, as_csv(readings.seconds, sensors(readings) | {"W": readings.power})).url
    )
    assert "may be dead" in page.text
    confirm(cast, run)
    assert [(c["id"], c["sensor"]) for c in result(run)["checks"] if c["status"] == "fail"] == [("sensor_count", "Ti4")]


def test_a_mapping_without_power_is_refused(cast):
    run = cast.draft()
    upload(cast, run, LOG)
    assert "Power is missing" in errors(confirm(cast, run, role_24=""))["__all__"]


def test_the_period_can_be_typed_and_the_checks_follow(cast):
    run, client = cast.logged(), signed_in(cast.operator)
    url = f"/tests/{run.pk}/readings/"
    send(client, url, steady_start="2026-03-16 09:00", steady_end="")
    assert (result(run)["log"]["steady_end"], result(run)["valid"]) == (13 * 3600, False)
    assert "outside the log" in errors(send(client, url, steady_end="2027-01-01 00:00"))["steady_end"]
    assert "Type it as" in errors(send(client, url, steady_end="noon"))["steady_end"]
    client.post(f"{url}propose/")
    assert (result(run)["log"]["steady_end"], result(run)["valid"]) == (36 * 3600, True)


def test_a_running_test_says_when_it_could_end(cast):
    run = cast.logged(content=simulated_csv(conductance=40.0, hours=14))
    assert "at the earliest" in signed_in(cast.operator).get(run.get_absolute_url()).text


def test_removing_the_log_brings_the_typed_means_back(cast):
    run = cast.logged()
    signed_in(cast.operator).post(f"/files/{run.logs[0].pk}/remove/")
    assert result(run)["balance"]["power"] == 1000


def calibrate(cast, kind, entries, uncertainty, until=date(2027, 1, 1), certificate="C-1", on=date(2026, 1, 1)):
    details = {"certificate": certificate, "calibrated_on": on, "valid_until": until, "uncertainty": uncertainty}
    return record_calibrations(actor=cast.operator, kind=kind, entries=parse_entries(entries), **details)


def test_corrections_are_applied_and_a_shared_calibration_does_not_average_down(cast):
    plain = result(cast.logged())["balance"]
    calibrate(cast, "sensor", "Ti1..Ti12; 0.5", 0.2)
    calibrate(cast, "meter", "Power; 2", 1.0)
    run = cast.draft()
    upload(cast, run, LOG.replace(b"Te12", b"Te13"))
    confirm(cast, run)
    corrected = result(run)
    assert corrected["balance"]["inside_temperature"] == pytest.approx(plain["inside_temperature"] + 0.5)
    assert corrected["balance"]["power"] == pytest.approx(plain["power"] * 1.02)
    rows = {row["quantity"]: row["standard"] for row in corrected["uncertainty"]["contributions"] if row["calibration"]}
    assert rows == pytest.approx({"inside_temperature": 0.1, "power": 0.005 * corrected["balance"]["power"]})


def test_a_calibration_that_had_expired_on_the_day_is_flagged_to_the_reviewer(cast):
    calibrate(cast, "sensor", "Ti1", 0.2, until=date(2026, 3, 16))
    calibrate(cast, "sensor", "Ti2", 0.2, until=date(2026, 3, 17))
    calibrate(cast, "sensor", "Ti1\nTi3", 0.2, certificate="C-2", on=date(2026, 4, 1))
    page = signed_in(cast.reviewer).get(cast.submitted(cast.logged()).get_absolute_url()).text
    assert "calibration of Ti1 had expired on 2026-03-16" in page
    assert "Ti3 had no calibration" in page
    assert "Ti2 had" not in page


def test_a_gauges_correction_reaches_every_dimension(cast):
    gauge = calibrate(cast, "gauge", "Tape; 10", 2.0)[0].instrument
    sizes = np.array([10.01, 2.21, 2.51])
    assert result(cast.draft(cast.vehicle(gauge=gauge)))["inside_area"] == pytest.approx(2 * sizes @ np.roll(sizes, 1))


def test_a_sensor_that_is_merely_not_mapped_is_still_named(cast):
    run = cast.logged()
    confirm(cast, run, role_1="")
    assert "not used: Ti2 (°C)" in signed_in(cast.reader).get(f"/tests/{run.pk}/readings/").text


def test_the_day_of_a_logged_test_must_be_the_logs(cast):
    run = cast.logged()
    send(signed_in(cast.operator), f"/tests/{run.pk}/test/", tested_on="2026-09-01")
    assert "not that of its readings, 2026-03-17" in signed_in(cast.operator).get(run.get_absolute_url()).text


def test_a_further_file_with_other_columns_is_mapped_anew(cast):
    run, readings = cast.logged(), simulate(conductance=40.0)
    assert upload(cast, run, as_csv(readings.seconds, {"Humidity (%)": readings.power / 50})).url.endswith("/columns/")
    confirm(cast, run)
    assert result(run)["k"] == pytest.approx(TRUE_K, abs=1e-3)


def two_heaters(share, seed):
    readings = simulate(conductance=40.0, seed=seed)
    heaters = {"Heater 1 (W)": readings.power * (1 - share), "Heater 2 (W)": readings.power * share}
    return as_csv(readings.seconds, sensors(readings) | heaters)


def test_a_heater_that_was_idle_last_time_is_asked_about_and_a_confirmed_mapping_stands(cast):
    idle, working = cast.draft(), cast.draft()
    upload(cast, idle, two_heaters(0, 1))
    confirm(cast, idle, role_25="")
    assert upload(cast, working, two_heaters(0.3, 2)).url.endswith("/columns/")
    confirm(cast, working)
    confirm(cast, idle)
    send(signed_in(cast.operator), f"/files/{working.logs[0].pk}/options/")
    assert result(working)["k"] == pytest.approx(TRUE_K, abs=1e-3)


def test_a_known_logger_takes_up_new_instruments_and_asks_about_retired_ones(cast):
    plain = result(cast.logged())["k"]
    meter = calibrate(cast, "meter", "Power; 3", 1.0)[0].instrument
    run = cast.draft()
    upload(cast, run, LOG)
    assert result(run)["k"] == pytest.approx(1.03 * plain)
    confirm(cast, run)
    send(signed_in(cast.operator), meter.get_absolute_url(), retired="on")
    assert upload(cast, cast.draft(), LOG).url.endswith("/columns/")


def test_another_tests_log_is_noticed(cast):
    cast.logged(cast.vehicle(registration="FIRST"))
    run, client = cast.draft(), signed_in(cast.operator)
    upload(cast, run, LOG)
    assert "also the log of another vehicle, FIRST" in client.get(run.get_absolute_url()).text
    upload(cast, run, simulated_csv(conductance=60.0, start=datetime(2026, 3, 10, 8)))
    assert "108 h apart" in client.get(run.get_absolute_url()).text


def test_doors_that_close_after_the_log_block_the_submission(cast):
    run, client = cast.logged(), signed_in(cast.operator)
    assert (
        "closed too late"
        in send(client, f"/tests/{run.pk}/test/", doors_closed_at="2026-03-26T08:00", follow=True).text
    )
    assert (
        "year 1 "
        in errors(send(client, f"/tests/{run.pk}/test/", doors_closed_at="0001-01-01T00:00"))["doors_closed_at"]
    )
