"""Lists as people paste them."""

from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermweb.batches.series.parsing import Listing
from thermweb.common.errors import RefusalError


def read(text, answer=None):
    listing = Listing(text, {})
    assert bool(listing.questions.asked) == bool(answer), listing.questions.asked
    return Listing(text, dict.fromkeys(listing.questions.asked, answer)).units


def serials(text, answer=None):
    units = read(text, answer)
    assert [unit.refusal for unit in units if unit.refusal] == []
    return " ".join(unit.serial_number for unit in units)


@pytest.mark.parametrize("by", ["\t", ";", ",", "; "])
@pytest.mark.parametrize(
    "heading",
    [
        "Registration|Owner|Serial number or VIN|Date built|Body no.|Unit serial no.",
        "Immatriculation|Propriétaire|N° de châssis|Date de construction|Numéro de caisse|N° de série du groupe",
        "Amtl. Kennzeichen|Halter|Fahrgestellnummer|Baudatum|Aufbau-Nr.|Seriennummer Kühlaggregat",
        "Гос. номер|Владелец|Заводской №|Дата изготовления|Номер кузова|Номер холодильной установки",
        "Matrícula|Propietario|Nº de bastidor|Fecha de fabricación|Número de caja|Nº del equipo de frío",
    ],
)
def test_a_heading_gives_the_order_of_the_columns(heading, by):
    text = f'\ufeff{heading}\r\n\r\nAB 12|"Cold, Fresh; ""Co"""|A010|31.03.2025|K7|U9\r\n|||||\r\n'.replace("|", by)
    (unit,) = read(text)
    assert (unit.line, unit.serial_number, unit.registration, unit.refusal) == (3, "A010", "AB 12", "")
    assert (unit.owner, unit.body_number, unit.appliance_number) == ('Cold, Fresh; "Co"', "K7", "U9")
    assert unit.built_on == date(2025, 3, 31)


def test_without_a_heading_the_order_is_the_released_one():
    (unit,) = read("S-1; R-1; U-1; Client; B-9; 2025-03")
    assert (unit.registration, unit.appliance_number, unit.owner, unit.body_number) == ("R-1", "U-1", "Client", "B-9")
    assert unit.built_on == date(2025, 3, 1)


def test_columns_that_only_sound_right_are_named_and_not_used():
    listing = Listing("No.\tVIN\tBody type\tRegistration date\n1\tA010\tT4\t2025-01-01", {})
    (unit,) = listing.units
    assert (unit.serial_number, unit.body_number, unit.registration, unit.built_on) == ("A010", "", "", None)
    assert all(name in " ".join(listing.notes) for name in ("No.", "Body type", "Registration date"))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *((f"A009{by}A011", "A009 A010 A011") for by in ("..", " ... ", "…", "-", " – ", " to ", " bis ", " à ")),
        ("A009..11", "A009 A010 A011"),
        ("S9..S11", "S9 S10 S11"),
        ("998..1000", "998 999 1000"),
        ("WK-25-01-WK-25-02", "WK-25-01 WK-25-02"),
        ("T1/25X..T1/26X", "T1/25X T1/26X"),
        ("WK-2025-001\n2025-0001\nA1-B2", "WK-2025-001 2025-0001 A1-B2"),
        ("A010,\nA011,", "A010 A011"),
        ("A010\t\nA011;R1", "A010 A011"),
        ("\u200bA\u00ad010\u00a0\n'0012\nＡ０１１\n“A\u2011012”", "A010 0012 A011 A-012"),
        ("WКО12\nПР-12", "WKO12 ПР-12"),
        ("A010\na010\nА010\nA009..A011", "A010 A009 A011"),
    ],
)
def test_what_is_plain_is_read_without_a_question(text, expected):
    assert serials(text) == expected


@pytest.mark.parametrize(
    ("text", "one", "several"),
    [
        ("1001-1003", "1001-1003", "1001 1002 1003"),
        ("A010-12", "A010-12", "A010 A011 A012"),
        ("S-1, S-2", "S-1", "S-1 S-2"),
        ("A010 A011", "A010 A011", "A010 A011"),
        ("T4 A 7X", "T4 A 7X", "T4 A 7X"),
        ("A015-A010", "A015-A010", "A015-A010"),
    ],
)
def test_what_reads_two_ways_is_a_question(text, one, several):
    assert (serials(text, "one"), serials(text, "several")) == (one, several)


def test_a_serial_number_on_record_is_no_range():
    assert [unit.serial_number for unit in Listing("A1-A3", {}, {"A1-A3"}.__contains__).units] == ["A1-A3"]


def test_ranges_side_by_side_are_paired():
    units = read("A1..A2;;U08-U09;Client")
    assert [(each.serial_number, each.appliance_number, each.owner) for each in units] == [
        ("A1", "U08", "Client"),
        ("A2", "U09", "Client"),
    ]


@pytest.mark.parametrize(
    ("text", "answer", "day"),
    [
        ("03/04/2025", "dmy", date(2025, 4, 3)),
        ("03/04/2025", "mdy", date(2025, 3, 4)),
        ("3/14/25", None, date(2025, 3, 14)),
        ("03.04.25", None, date(2025, 4, 3)),
        ("31/12/98", None, date(1998, 12, 31)),
        ("45750", None, date(2025, 4, 3)),
        ("04/2025", None, date(2025, 4, 1)),
        ("2025-04-03 00:00:00", None, date(2025, 4, 3)),
    ],
)
def test_dates(text, answer, day):
    assert read(f"VIN;Built\nA1;{text}", answer)[0].built_on == day


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("Total", "not taken for a serial number"),
        ("Total: 1 unit", "not taken for a serial number"),
        *((text, "not taken for a serial") for text in ("1 unit", "2 Stück", "Page 1/1", "VIN;Owner\n2;Total")),
        *((f"A1;{text}", "is a date") for text in ("03/2026", "14 mars 2026", "14-Mar-26", "31-03-26")),
        ("Summe 12", "not taken for a serial number"),
        ("3 units in all", "not taken for a serial number"),
        ("A1;31.03.2025", "is a date"),
        ("A1;R-1;U-1;2025-03-31", "is a date"),
        ('"A2;R-2', "not closed"),
        ("A1;idem", "nothing to repeat"),
        (";R-1", "no serial number"),
        ("1,23E+16\tR-1", "spoilt"),
        ("A1;#N/A", "spoilt"),
        ("A1;" + "R" * 41, "at most 40"),
        ("VIN;Built\nA1;2025-02-30", "not a date"),
        ("VIN,Owner\nA1,Cold, Fresh", "more cells"),
        ("A1;R-7\nA1;R-8", "other details"),
        ("A1;R 7\nA2;r7", "other details"),
        ("Delivery 2025\nVIN", "above the heading"),
    ],
)
def test_a_bad_line_is_refused_with_its_reason(text, why):
    assert all(why in unit.refusal for unit in read(text))


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("Registration\nAB 12", "no column of serial numbers"),
        ("Serial;VIN\n1;2", "the same thing"),
        ("VIN", "no units"),
        ("A015..A010", "Line 1: .* no range"),
        ("A1\nA010..B015", "Line 2: .* no range"),
        ("A1..A99999999999", "no range"),
        ("A1..A3;R-1", "range of as many"),
        ("A001..A100\nB1", "Line 2 goes beyond"),
    ],
)
def test_a_list_that_cannot_be_read_names_its_line(text, why):
    with pytest.raises(RefusalError, match=why):
        Listing(text, {})


@given(
    st.lists(st.sampled_from([*'A019-./;,\t\n\r" ²٣\u200b', "..", " to ", "VIN", "Built", "2025"]))
    | st.lists(st.text())
)
def test_any_text_gives_units_that_differ_or_a_refusal(pieces):
    try:
        units = Listing("".join(pieces), {}).units
    except RefusalError:
        return
    accepted = [unit.serial_number for unit in units if not unit.refusal]
    assert len(set(accepted)) == len(accepted)
    assert all(0 < len(each) <= 60 and ".." not in each for each in accepted)
