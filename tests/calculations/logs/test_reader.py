"""Numbers, units, headings, encodings, damage and limits."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from calculations.errors import AmbiguityError, InputError
from calculations.logs import limits
from calculations.logs.reader import read_log

NAN = np.nan


def column(cells, heading="CH1", separator="\t", **options):
    rows = [f"Time (s){separator}{heading}", *(f"{row}{separator}{cell}" for row, cell in enumerate(cells))]
    return read_log("\n".join([*rows, ""]).encode(), **options).channels[0]


@pytest.mark.parametrize(
    "cell",
    [
        "-1234.5",
        "-1234,5",
        "-1,234.5",
        "-1.234,5",
        "−1\u00a0234,5",
        "-1'234.5",
        "- 1234.5",
        "-1,2345E+3",
        "-１２３４.５",
        "(1234.5)",
        "1234.5-",
        "-1234.5 W",
    ],
)
def test_spellings_of_a_number(cell):
    assert_allclose(column([cell, cell]).values, [-1234.5, -1234.5])


def test_three_digits_after_a_comma_are_asked_about():
    with pytest.raises(AmbiguityError, match=r"Line 3.*1\.480 or 1480") as caught:
        column(["990", "1,480"])
    assert (caught.value.option, set(caught.value.choices)) == ("decimal", {"point", "comma"})
    assert_allclose(column(["990", "1,480"], decimal="point").values, [990, 1480])
    assert_allclose(column(["990", "1,480"], decimal="comma").values, [990, 1.48])


def test_a_temperature_is_not_in_the_thousands():
    assert_allclose(column(["18,515", "18,520"], "CH1 (°C)").values, [18.515, 18.52])


def test_other_columns_show_the_mark():
    log = read_log(b"Time (s);Ti;P\n0;18,5;1.480\n1;18,6;990\n")
    assert_allclose(log.channel("P").values, [1480, 990])


def test_cells_far_down_may_differ_from_the_first():
    channel = column(["0"] * 2000 + ["18,5", "BURN OUT", "-------", "9.9E+37", "19"])
    assert_allclose(channel.values[-5:], [18.5, NAN, NAN, NAN, 19])


def test_blanks_are_not_faults():
    log = read_log(b"Time (s),A1,A2\n0,1.5,1\n1,,1\n2,NaN,1\n3,#DIV/0!,1\n4,-199,1\n")
    assert_allclose(log.channels[0].values, [1.5, NAN, NAN, NAN, -199])
    assert log.channels[0].faults.tolist() == [False, False, True, True, False]


def test_commas_cannot_be_both_separator_and_mark():
    with pytest.raises(InputError, match="Line 2 has more cells"):
        read_log(b"Time,Ti,Te\n2026-03-14 08:00,32,5,7,5\n2026-03-14 08:05,32,6,7,4\n")


@pytest.mark.parametrize(
    ("heading", "cell", "unit", "value"),
    [
        ("In (°F)", "50", "°C", 10),
        ("in (f)", "50", "°C", 10),
        ("Temp_F", "50", "°C", 10),
        ("In", "50 °F", "°C", 10),
        ("In [K]", "283.15", "°C", 10),
        ("TC 1 (K)", "21.5", "", 21.5),
        ("Type K (°C)", "283.15", "°C", 283.15),
        ("ΔT (K)", "25", "K", 25),
        ("Delta T (°F)", "45", "K", 25),
        ("P / kW", "1.5", "W", 1500),
        ("Zähler in kWh", "1.5", "Wh", 1500),
        ("Energy K Wh", "1.5", "Wh", 1500),
        ("Мощность, кВт", "1.5", "W", 1500),
        ("Sensor F", "50", "", 50),
        ("Wind (m/s)", "2", "m/s", 2),
        ("Wind m/s", "2", "m/s", 2),
        ("Room 2 H", "2", "", 2),
    ],
)
def test_units(heading, cell, unit, value):
    channel = column([cell, cell], heading)
    assert (channel.name, channel.unit, channel.values[0]) == (heading, unit, pytest.approx(value))


def test_names_are_made_unique_and_found_loosely():
    log = read_log(b"Time (s),Ti 1,Ti 1,,ti1\n0,1.5,2.5,3.5,4.5\n")
    assert [channel.name for channel in log.channels] == ["Ti 1", "Ti 1 #2", "Column 4", "ti1"]
    assert [log.channel(name).values[0] for name in ("ti1", "TI 1", "column4")] == [4.5, 1.5, 3.5]
    assert log.channel("Te") is None


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Außen °C", "cp1252"),
        ("Außen °C", "cp850"),
        ("Außen °C", "utf-16-be"),
        ("Außen °C", "utf-32"),
        ("Температура внутри", "cp1251"),
        ("庫内温度", "cp932"),
        ("车内温度", "gbk"),
    ],
)
def test_encodings(name, encoding):
    assert read_log(f"Time (s);{name}\r0;1,5\r".encode(encoding)).channels[0].name == name


def test_columns_parted_by_spaces():
    log = read_log(b"Time  Ti  Te\n2026-03-14 08:00:00  32.5   7.5\n2026-03-14 08:01:00  32.6  10.5\n")
    assert_allclose(log.channel("Te").values, [7.5, 10.5])


def test_line_breaks_and_stray_quotes_in_cells_lose_no_rows():
    log = read_log(b'Time (s),"Ti\n(C)",Note\n0,1.5,"door\nshut"\n1,2.5,"6 inch\n2,3.5,\n3,oops,\n4,5.5,\n')
    assert_allclose(log.channel("Ti (C)").values[[0, 1, 2, -1]], [1.5, 2.5, 3.5, 5.5])
    assert any("line 7" in warning for warning in log.warnings)


def test_a_log_in_two_parts_and_a_slipped_row():
    part = "Time,Ti\n2026-03-14 08:0{}:00,1.5\n2026-03-14 08:0{}:00,2.5\n"
    log = read_log((part.format(0, 1) + "2026-03-14 08:02:00,3,5\n" + part.format(3, 4)).encode())
    assert_allclose(log.seconds, [0, 60, 180, 240])
    assert "line 4, with more numbers" in " ".join(log.warnings)
    assert "line 5, with no readings" in " ".join(log.warnings)


WHOLE = "Time,Ti,W\n" + "".join(f"2026-03-14 08:0{minute}:00,32.55,1488.9\n" for minute in range(4))


@pytest.mark.parametrize("lost", range(2, 33))
def test_a_cut_file_never_gives_a_wrong_number(lost):
    log = read_log(WHOLE[:-lost].encode())
    for channel, value in zip(log.channels, (32.55, 1488.9), strict=True):
        assert set(channel.values[~np.isnan(channel.values)]) == {value}
    assert np.count_nonzero(~np.isnan(log.channels[0].values)) == (4 if lost <= 8 else 3)
    assert any("line 5" in warning for warning in log.warnings)


def test_a_missing_last_line_end_loses_nothing():
    log = read_log(WHOLE[:-1].encode())
    assert (log.channels[1].values[-1], log.warnings) == (1488.9, ())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "Line 1: the file is empty"),
        (b"Title\nTime,Ti,Te\n", "Line 2: no rows of readings"),
        (b"Ti,Te\n32.5,7.5\n32.6,7.4\n", "Line 2: no column holds a time"),
        (b"%PDF-1.7\n" + bytes(range(256)) * 9, "not a text file"),
        (b"\xd0\xcf\x11\xe0rest", "Save it as xlsx"),
        (b"Time" + b",T" * 500 + b"\n0" + b",1" * 500, "501 columns; the limit is 500"),
        (b"Time" + b",T" * 400 + b"\n0" + b",1" * 400 + b"\n" * 200_000, "the limit is 60,000,000 cells"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        read_log(content)


def test_a_large_file_is_refused_unread(tmp_path):
    path = tmp_path / "large.csv"
    with path.open("wb") as file:
        file.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(InputError, match="200 MB"):
        read_log(path)


def test_a_missing_file(tmp_path):
    with pytest.raises(InputError, match="cannot be opened"):
        read_log(tmp_path / "absent.csv")


def test_numbers_in_a_preamble_are_not_readings():
    with pytest.raises(InputError, match="Line 4: no rows of readings"):
        read_log(b"Channel,Gain,Offset\n101,1,0\n102,1,0\nScan Sweep Time (Sec),Scan Number,101 (C)\n")


def test_a_second_part_with_its_columns_swapped_is_refused():
    with pytest.raises(InputError, match="Line 3: the headings come again in another order"):
        read_log(b"Time (s),Ti,Te\n0,32.5,7.5\nTime (s),Te,Ti\n1,7.5,32.5\n")


@pytest.mark.parametrize("heading", ["Reading", "Data 1", "Ti min", "N", "101"])
def test_channels_with_names_like_those_of_bookkeeping(heading):
    assert column(["21.5", "21.6"], heading).name == heading
