"""The page on which a misread file is put right, and what is remembered of that."""

import json

import pytest

from calculations.calculate import calculate, parse_case
from calculations.logs import reader
from calculations.simulation import as_csv, simulate
from tests.cast import signed_in
from tests.forms import send, words
from tests.runs.test_logs import TRUE_K, confirm, result, sensors, upload
from thermweb.runs.logs import services
from thermweb.runs.models import Run, RunFile
from thermweb.runs.sheets.compose import compose

NO_TIME = b"Tick,Ti1 (C),Te1 (C)\n0,32.4,7.3\n600,32.6,7.4\n1200,32.5,7.2\n"
BARE = b"Time,Ti1,Te1\n2026-03-14 08:00,90.5,45.5\n2026-03-14 08:10,90.5,45.5\n"


def page_of(run):
    return f"/files/{run.logs[0].pk}/options/"


def in_kilowatts(seed):
    readings = simulate(conductance=40.0, seed=seed)
    return as_csv(readings.seconds, sensors(readings) | {"Heater": readings.power / 1000})


def uploaded(cast, content):
    upload(cast, run := cast.draft(), content)
    return run


def test_a_file_that_cannot_be_read_reaches_the_page_and_is_remembered(cast):
    run, client = cast.draft(), signed_in(cast.operator)
    page = client.get(upload(cast, run, NO_TIME).url, follow=True)
    assert "no column holds a time" in words(page) and "600,32.6,7.4" in words(page)
    assert "no column holds a time" in words(send(client, page_of(run)))
    assert send(client, page_of(run), time_column="1").url.endswith("/columns/")
    assert uploaded(cast, NO_TIME + b"1800,32.4,7.3\n").logs[0].options["time_column"] == 1
    assert "time_column" not in uploaded(cast, BARE).logs[0].options


def test_the_effect_is_shown_before_anything_is_saved(cast):
    run, client = uploaded(cast, BARE), signed_in(cast.operator)
    assert "Ti1 2 90.50 °C assumed" in words(client.get(page_of(run)))
    assert "Ti1 2 32.50 °C °F set" in words(send(client, page_of(run), unit_0="°F", preview="1"))
    assert "units" not in RunFile.objects.get().options
    assert "states no unit" in words(client.get(f"/tests/{run.pk}/columns/"))


def test_a_unit_reaches_the_case_and_the_next_test(cast):
    run = uploaded(cast, in_kilowatts(1))
    send(signed_in(cast.operator), page_of(run), unit_24="kW", fault_0="85")
    confirm(cast, run)
    assert result(run)["k"] == pytest.approx(TRUE_K, rel=0.01)
    case = json.loads(json.dumps(compose(Run.objects.get()).case))
    assert calculate(parse_case(case), lambda name: in_kilowatts(1)).k == result(run)["k"]
    assert result(uploaded(cast, in_kilowatts(2)))["k"] == pytest.approx(TRUE_K, rel=0.01)


def test_a_unit_is_not_recalled_for_a_file_that_states_its_own_or_at_another_station(cast, outsiders):
    send(signed_in(cast.operator), page_of(uploaded(cast, BARE)), unit_0="°F")
    assert "units" not in uploaded(cast, b"Ti1 = degC\n" + BARE).logs[0].options
    assert "units" not in uploaded(outsiders, BARE).logs[0].options


@pytest.mark.parametrize(
    ("first", "second", "recalled"), [(b"7001", b"7001", True), (b"7001", b"7002", False), (b"", b"", False)]
)
def test_a_small_loggers_unit_is_recalled_only_by_its_serial_number(cast, first, second, recalled):
    def small(serial, start):
        rows = b"".join(b"2026-03-16 08:%02d,%d\n" % (minute, start - minute) for minute in range(30))
        return (serial and b"Serial number: %s\n" % serial) + b"Time,Temperature\n" + rows

    send(signed_in(cast.operator), page_of(uploaded(cast, small(first, 68))), unit_0="°F")
    assert ("units" in uploaded(cast, small(second, 40)).logs[0].options) is recalled


def test_a_correction_that_is_taken_back_is_forgotten(cast):
    client = signed_in(cast.operator)
    send(client, page_of(uploaded(cast, BARE)), unit_0="°F")
    second = uploaded(cast, BARE)
    assert second.logs[0].options["units"] == {"Ti1": "°F"}
    send(client, page_of(second), unit_0="")
    assert "units" not in uploaded(cast, BARE).logs[0].options


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ({"fault_0": "much"}, "Fault value of Ti1"),
        ({"heading_row": "-1"}, "Heading row:"),
        ({"first_data_row": "90"}, "no readings that far down"),
        ({"time_column": "9"}, "only 3 column"),
        ({"encoding": "rot13"}, "not an encoding"),
    ],
)
def test_a_wrong_option_is_named_and_not_saved(cast, typed, message):
    run = uploaded(cast, BARE)
    assert message in words(send(signed_in(cast.operator), page_of(run), typed))
    assert list(RunFile.objects.get().options) == ["time_zone"]


def test_a_files_text_stays_text(cast):
    run = uploaded(cast, BARE.replace(b"Ti1", b"<script>x</script>"))
    assert "<script>x" not in signed_in(cast.operator).get(page_of(run)).text


def test_what_was_previewed_is_not_parsed_again(cast, monkeypatch):
    run, client = uploaded(cast, in_kilowatts(3)), signed_in(cast.operator)
    parsed, read_log = [], reader.read_log
    monkeypatch.setattr(reader, "read_log", lambda *a, **k: parsed.append(1) or read_log(*a, **k))
    send(client, page_of(run), unit_24="kW", preview="1")
    send(client, page_of(run), unit_24="kW")
    confirm(cast, run)
    confirm(cast, run, role_1="")
    send(client, f"/tests/{run.pk}/readings/", steady_start="", steady_end="2026-03-17 18:00")
    assert len(parsed) == 1


def of_logger(serial, day):
    return f"Serial number: {serial}\nTime,Ti1\n{day} 08:00,32.5\n{day} 08:10,32.6\n".encode()


def test_how_a_logger_writes_and_what_its_clock_does_are_remembered(cast):
    clock = {"time_zone": "Europe/Kyiv", "clock_offset": 90}
    told = {"date_order": "ymd", "decimal": "point"}
    send(signed_in(cast.operator), page_of(uploaded(cast, of_logger("A12345", "26.03.14"))), told | clock)
    for day in ("26.03.17", "26.03.18"):
        later = uploaded(cast, of_logger("A12345", day))
        assert later.logs[0].options == told | clock
    assert str(Run.objects.get(pk=later.pk).tested_on) == "2026-03-18"
    assert uploaded(cast, of_logger("B67890", "26.03.19")).logs[0].options == told | {"time_zone": "UTC"}
    send(signed_in(cast.operator), page_of(later), clock_offset="", time_zone="UTC")
    assert uploaded(cast, of_logger("A12345", "26.03.20")).logs[0].options == told | {"time_zone": "UTC"}


def test_a_meters_clock_is_remembered_without_a_serial_number_and_so_is_what_came_with_an_upload(cast):
    def meter(day):
        return f"Time,Power (W)\n26.03.{day} 08:00,900\n26.03.{day} 08:10,905\n".encode()

    told = {"date_order": "ymd", "time_zone": "Europe/Kyiv", "clock_offset": -43200}
    services.attach_logs(run=cast.draft(), uploads=[("meter.csv", meter(14))], options=told, actor=cast.operator)
    assert uploaded(cast, meter(17)).logs[0].options == told
