"""Traits of real loggers' files, each in a small simulated file."""

import io
from datetime import UTC, datetime, timedelta

import numpy as np
import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st
from nptdms import ChannelObject, TdmsWriter

from calculations.errors import InputError
from calculations.logs.reader import read_log
from calculations.logs.roles import propose

START = datetime(2026, 5, 19, 9)
MOMENTS = [START + timedelta(minutes=5 * n) for n in range(10)]
WARM = [86.0, 87.8, 89.6, 90.5, 91.4, 91.4, 92.3, 92.3, 93.2, 93.2]  # °F
CELSIUS = [(each - 32) / 1.8 for each in WARM]
UNIX, SERIAL = int(START.replace(tzinfo=UTC).timestamp()), (START - datetime(1899, 12, 30)).days


def table(head, row):
    lines = (
        row.format(n=n + 1, t=moment, v=WARM[n], s=UNIX + 300 * n, f=(9 + n / 12) / 24)
        for n, moment in enumerate(MOMENTS)
    )
    return "\n".join([*filter(None, [head]), *lines, ""]).encode()


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Time,#1:oF", "{t},{v}"),
        ("Time,Probe 1:F", "{t},{v}"),
        ("Time,Probe: degF", "{t},{v}"),
        ("No\t\t\tTime\t\t  Air°F    Humidity%RH", "{n}\t\t{t}\t\t{v}\t\t "),
        ("Time, Air (°F), Cell (V)", "{t};{v};3.6"),
        ("Time Air (°F) Cell (V)", "{t}\t{v}\t3.6"),
        ("##\tSeries\t0\tAir(°F)\tred\n##\tSeries\t1\tCell(V)\tgrey\n##\tLogger\t1\tA\t7", "{n}\t{t}\t{v}\t3.6"),
        ("# Column 1: Time\n# Column 2: Air [°F]", "{t},{v}"),
        ("// Channel 1 = Air (°F)\n// Channel 2 = Cell (V)", "{t},{v},3.6"),
        ("Time,Description,Data,Units", "{t},Air,{v},°F\n{t},Cell,3.6,V"),
        ("Time,Description,Data,Units", "{t},Air,{v},°F\n{t},Air,60,%RH\n{t},Cell,3.6,V"),
        ("Time,Air:°F:avg", "{t},{v}"),
        ('@ s0 legend "Air (°F)"\n@ s1 legend "Cell (V)"', "{t}\t{v}\t3.6"),
        ("# Channel 1: Air, °F\n# Channel 2: Cell, V\ntime,CH1,CH2", "{t},{v},3.6"),
        ("Date;Time;Air (°F);Cell (V)", "{t},{v},3.6"),
        ("Time;Air (°F);Cell (V);Comment", "{t},{v},3.6"),
        ("Time\tAir\tCell\n\t°F\tV", "{t},{v},3.6"),
        ('"Time" "Air in °F" "Cell in V"', "{t};{v};3.6"),
    ],
)
def test_a_unit_is_found_wherever_the_names_stand(head, row):
    channel = read_log(table(head, row)).channels[0]
    assert (channel.unit, list(channel.values)) == ("°C", pytest.approx(CELSIUS))


@pytest.mark.parametrize(
    ("head", "row"),
    [
        *(("time,Ti", "{s}" + "000" * groups + ",{v}") for groups in range(4)),
        ("", "{n},{s}000,{v}"),
        ("Time,clock,Ti", "{n},{t:%Y%m%d%H%M%S},{v}"),
        ("Time,clock,Ti", "{n},{s},{v}"),
        ("", f"{SERIAL};{{f:.9f}};{{v}}"),
    ],
)
def test_what_gives_the_date_is_the_time(head, row):
    log = read_log(table(head, row))
    assert (log.start.replace(tzinfo=None), log.seconds[-1], list(log.channels[-1].values)) == (START, 2700, WARM)


@pytest.mark.parametrize("head", ["Time,Ti1,kW", "Stamp,Ti1,kW", "Time;Ti1;kW"])
def test_a_heading_that_is_a_unit_speaks_for_its_own_column_alone(head):
    found = read_log(table(head, "{t},{v},1.25")).channels
    assert [(each.unit, each.values[0]) for each in found] == [("", 86), ("W", 1250)]


def test_elapsed_microseconds_are_no_unix_time():
    rows = "".join(f"{n * 60_000_000},32.5\n" for n in range(37))
    log = read_log(f"Time [µs],Ti1\n{rows}".encode())
    assert (log.start, log.seconds[-1]) == (None, 36 * 60)


def test_two_receivers_with_one_description_are_two_sensors():
    rows = "{t},A,Air,32.5,°C\n{t:%F %H:%M}:01,B,Air,7.5,°C\n{t:%F %H:%M}:02,A,Cell,3.6,V"
    found = read_log(table("Time,Receiver,Description,Data,Units", rows)).channels
    assert {each.name: set(each.values) for each in found} == {"Air A": {32.5}, "Air B": {7.5}, "Cell A": {3.6}}


def test_a_counter_does_not_stand_in_for_a_time_that_cannot_be_read():
    with pytest.raises(InputError, match="cannot be read, and column 3"):
        read_log(table("Time;Ti;Time", "{t:%H:%M}-19/5;{v};{n}"))


NAMES = [*"abcdehmnstw", "No", "ID", "Alarm", "High limit", "Date", "Time 2", "Data", "Events", "Index", "min", "Ti1"]
NAMES += ["MS", "ms", "US", "On time (s)"]


@settings(max_examples=60, deadline=None, derandomize=True)
@given(
    st.lists(st.sampled_from(NAMES), min_size=1, max_size=16, unique=True),
    st.randoms(use_true_random=False),
    st.booleans(),
)
def test_no_column_of_numbers_is_dropped_in_silence(names, chance, long):
    shapes = [lambda n: 20 + n**0.5, lambda n: 7, lambda n: chance.randint(0, 90), lambda n: round(300 - n * n / 3, 1)]
    shapes += [lambda n: 300 * n, lambda n: f"{20 + n / 7:.1f}*", lambda n: f"<{n % 3}.5", lambda n: f"3{n % 4}.1 (OK)"]
    columns = [chance.choice(shapes) for _name in names]
    lead = ("Timestamp,Sensor,Value", "{},A,1.5", "{},B,2.5") if long else ("Timestamp,Te1", "{},7.5")
    rows = [
        ",".join([each.format(moment), *(str(column(n)) for column in columns)])
        for n, moment in enumerate(MOMENTS)
        for each in lead[1:]
    ]
    log = read_log("\n".join([",".join([lead[0], *names]), *rows]).encode())
    for name, column in zip(names, columns, strict=True):
        tells_time = column is shapes[4] and name in ("Date", "Time 2")
        names_or_values = name == "ID" or (name == "Data" and log.understood.layout == "long" and not long)
        kept = any(f" {each.name}".endswith(f" {name}") for each in log.channels)
        assert kept or f"“{name}”" in " ".join(log.warnings) or tells_time or names_or_values


def test_sensors_may_be_lettered():
    log = read_log(table("Time,MS,d,h,s", "{t},{v},{v},{v},7.5"))
    assert [(each.name, each.unit) for each in log.channels] == [("MS", ""), ("d", ""), ("h", ""), ("s", "")]


@pytest.mark.parametrize(
    ("name", "values", "role"),
    [
        ("X", lambda n: 140 + n // 2, "ignore"),
        ("Heater cycles", lambda n: 140 + n // 2, "ignore"),
        ("Run hours", lambda n: 100 + n / 8, "ignore"),
        ("X", lambda n: 900 + n % 3, "power"),
    ],
)
def test_a_tally_is_no_power(name, values, role):
    rows = [f"{moment},32.5,{values(n)}" for n, moment in enumerate(MOMENTS)]
    assert propose(read_log("\n".join([f"Time,Ti1,{name}", *rows]).encode()).channels)[name].role == role


def workbook(options, hidden_rows=0):
    with xlsxwriter.Workbook(output := io.BytesIO(), options) as book:
        shown, hidden = book.add_worksheet("Log"), book.add_worksheet("Old")
        hidden.hide()
        for sheet, count in ((shown, 10), (hidden, hidden_rows)):
            for row in range(count):
                sheet.write_row(0, 0, ["Date", "Ti1"])
                sheet.write_row(row + 1, 0, [SERIAL - 1462 * bool(options) + (9 + row / 12) / 24, count])
    return output.getvalue()


@pytest.mark.parametrize("options", [{}, {"date_1904": True}])
def test_plain_days_count_from_the_workbooks_own_year(options):
    assert read_log(workbook(options)).start == START


def test_a_visible_sheet_is_read_before_a_larger_hidden_one():
    log = read_log(workbook({}, hidden_rows=50))
    assert len(log.seconds) == 10 and "hidden sheets “Old”" in log.warnings[0]


def segments(*changes):
    """Ten readings each, a minute apart unless its properties say otherwise."""
    with TdmsWriter(output := io.BytesIO()) as writer:
        for changed in changes:
            stated = {"wf_start_time": START, "wf_increment": 60.0} | changed
            writer.write_segment([ChannelObject("Rig", name, np.array(WARM), stated) for name in ("Ti1", "Te1")])
    return output.getvalue()


def tdms(*minutes):
    return segments(*({"wf_start_time": START + timedelta(minutes=each)} for each in minutes))


@pytest.mark.parametrize(
    ("changes", "last"),
    [
        ([{"wf_start_offset": 0.0}, {"wf_start_offset": 7200.0}], 7200 + 540),
        ([{"wf_increment": 10.0}, {"wf_start_offset": 100.0}], 100 + 540),
        ([{"wf_start_time": START + timedelta(seconds=580 * n)} for n in range(9)], 580 * 8 + 540),
    ],
)
def test_each_segment_has_its_own_offset_step_and_drift(changes, last):
    log = read_log(segments(*changes))
    assert (log.start.replace(tzinfo=None), log.seconds[-1]) == (START, last)


def test_a_unit_that_changes_between_segments_is_refused():
    with pytest.raises(InputError, match="changes its unit"):
        read_log(segments({"unit_string": "°C"}, {"unit_string": "°F"}))


def test_nuls_after_the_last_segment_cost_no_reading():
    assert len(read_log(tdms(0, 10) + bytes(512)).seconds) == 20


@pytest.mark.parametrize(("minutes", "longest"), [((0, 10, 20), 60), ((0, 0, 0), 60), ((0, 10, 140), 7260)])
def test_a_pause_between_segments_is_a_gap(minutes, longest):
    log = read_log(tdms(*minutes))
    assert (log.start.replace(tzinfo=None), len(log.seconds), np.diff(log.seconds).max()) == (START, 30, longest)
    assert not any("cut short" in each for each in log.warnings)


@pytest.mark.parametrize("lost", [8, 100, 200])
def test_a_tdms_file_that_is_cut_short_says_so(lost):
    assert "cut short" in " ".join(read_log(tdms(0, 10, 20)[:-lost]).warnings)
