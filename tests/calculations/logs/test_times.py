"""Spellings of time, the order of day and month, and changes of the clocks."""

from datetime import UTC, datetime, timedelta

import pytest
from numpy.testing import assert_allclose

from calculations.errors import AmbiguityError, InputError
from calculations.logs.reader import read_log


def read(times, heading="Time", **options):
    return read_log(f"{heading};Ti\n".encode() + "".join(f"{time};20.5\n" for time in times).encode(), **options)


@pytest.mark.parametrize(
    "times",
    [
        ("2026-03-14T23:30:00", "2026-03-15T00:00:00"),
        ("2026-03-14 23:30", "2026-03-15"),
        ("14/3/26 23:30", "15/3/26 0:00"),
        ("3/14/2026 11:30 p.m.", "3/15/2026 12:00 a.m."),
        ("03.14.26 11:30:00 odp.", "03.15.26 12:00:00 dop."),
        ("14 Mar 2026 23:30", "15 Mar 2026 00:00"),
        ("14-mars-26 23:30", "15-mars-26 00:00"),
        ("Sat, March 14, 2026 23:30", "Sun, March 15, 2026 00:00"),
        ("23:30:00 14.03.2026", "00:00:00 15.03.2026"),
        ("14.03.2026 23.30.00", "15.03.2026 00.00.00"),
        ("14/03/2026 23h30", "15/03/2026 00h00"),
        ("2026年3月14日 23:30", "2026年3月15日 0:00"),
        ("2026-03-14 23:30:00", "2026-03-14 24:00:00"),
        ("20260314233000", "20260315000000"),
        ("46095,979167", "46096"),  # 1 January 2026 is day 46023, and 14 March is 72 days later
    ],
)
def test_spellings_of_half_an_hour_before_midnight(times):
    log = read(times)
    assert log.start == datetime(2026, 3, 14, 23, 30)
    assert_allclose(log.seconds, [0, 1800])


@pytest.mark.parametrize(
    "times", [("14.03.2026;23:30", "14.03.2026;24:00"), ("46095;23:30", "46096;0:00"), ("46095;0.979167", "46096;0")]
)
def test_date_and_time_in_two_columns(times):
    log = read(times, "Date;Time")
    assert log.start == datetime(2026, 3, 14, 23, 30)
    assert_allclose(log.seconds, [0, 1800])


@pytest.mark.parametrize(
    ("heading", "times"),
    [
        ("Time (min)", (0, 30)),
        ("t [h]", (1, 1.5)),
        ("Elapsed", (0, 1800)),
        ("Time (s)", (46000, 47800)),
        ("Time", ("23:45", "00:15")),
        ("Time", ("23:45:00", "1 day, 0:15:00")),
        ("Time", ("45:00.0", "15:00.0")),
    ],
)
def test_elapsed_times(heading, times):
    log = read(times, heading)
    assert log.start is None
    assert_allclose(log.seconds, [0, 1800])


def test_labview_epoch():
    assert read([1773475200 + 24107 * 86400]).start == datetime(2026, 3, 14, 8, tzinfo=UTC)


def test_day_and_month_stay_ambiguous_within_one_day():
    times = ["05/06/2026 08:00", "05/06/2026 09:00"]
    with pytest.raises(AmbiguityError, match=r"Line 2.*5 June 2026 or 6 May 2026") as caught:
        read(times)
    assert (caught.value.option, list(caught.value.choices)) == ("date_order", ["dmy", "mdy"])
    assert read(times, date_order="mdy").start == datetime(2026, 5, 6, 8)


@pytest.mark.parametrize(("next_day", "month"), [("06/06/2026", 6), ("05/07/2026", 5)])
def test_a_log_does_not_step_by_a_month_at_midnight(next_day, month):
    log = read(["05/06/2026 23:00", f"{next_day} 00:00"])
    assert (log.start.month, log.seconds[1]) == (month, 3600)
    assert any("were read as" in warning for warning in log.warnings)


def test_no_question_where_both_orders_agree():
    assert read(["05/05/2026 08:00"]).start == datetime(2026, 5, 5, 8)


def test_a_wrong_order_names_the_line():
    with pytest.raises(InputError, match=r"Line 3.*month/day/year"):
        read(["12/06/2026 23:00", "13/06/2026 00:00"], date_order="mdy")


def test_time_running_backwards_names_the_line():
    with pytest.raises(InputError, match="Line 4: time runs backwards") as caught:
        read(["2026-03-14 08:00", "2026-03-14 08:05", "2026-03-14 08:01"])
    assert not isinstance(caught.value, AmbiguityError)


AUTUMN = [f"2026-10-25 {time}" for time in ("01:30", "02:00", "02:30", "02:00", "02:30", "03:00")]
SPRING = [f"2026-03-29 {time}" for time in ("01:00", "01:30", "03:00", "03:30", "04:00", "04:30")]


def test_autumn_needs_the_zone():
    with pytest.raises(AmbiguityError, match="Line 5") as caught:
        read(AUTUMN)
    assert caught.value.option == "time_zone"


def test_spring_warns_without_the_zone():
    log = read(SPRING)
    assert log.seconds[-1] == 3.5 * 3600
    assert any("hour is missing before line 4" in warning for warning in log.warnings)


@pytest.mark.parametrize(("times", "offset"), [(AUTUMN, 2), (SPRING, 1)])
def test_clock_changes_are_undone(times, offset):
    log = read(times, time_zone="Europe/Berlin")
    assert_allclose(log.seconds, range(0, 10800, 1800))
    assert log.start.utcoffset() == timedelta(hours=offset)


def test_hourly_readings_repeat_an_hour_in_autumn():
    log = read([f"2026-10-25 0{hour}:00" for hour in (0, 1, 2, 2, 3)], time_zone="Europe/Berlin")
    assert_allclose(log.seconds, range(0, 18000, 3600))


@pytest.mark.parametrize("day", [datetime(2026, 10, 25), datetime(2026, 3, 29)])
def test_a_logger_that_kept_its_clock(day):
    log = read([day + timedelta(minutes=30 * step) for step in range(10)], time_zone="Europe/Berlin")
    assert_allclose(log.seconds, range(0, 18000, 1800))
    assert any("logger's did not" in warning for warning in log.warnings)


def test_a_step_back_on_another_night_is_refused():
    with pytest.raises(InputError, match="Line 5: time runs backwards"):
        read([time.replace("-25", "-18") for time in AUTUMN], time_zone="Europe/Berlin")


def test_offsets_in_the_file_need_no_zone():
    assert read(["2026-10-25T02:30:00+02:00", "2026-10-25T02:00:00+01:00"]).seconds[1] == 1800


@pytest.mark.parametrize("zone", ["Mars/Olympus", "../zone", "Europe"])
def test_unknown_zone(zone):
    with pytest.raises(InputError, match="not a time zone"):
        read(SPRING, time_zone=zone)
