"""A register as people keep and save it gives the same rows as a clean one, or a question."""

import zipfile
from datetime import date, datetime, timedelta
from io import BytesIO
from pathlib import Path

import pytest
import xlsxwriter
from hypothesis import given, settings
from hypothesis import strategies as st

from calculations.errors import InputError
from calculations.logs.workbook import sheets as read_log_sheets
from tests.batches.registers import HEADINGS, csv, row, xlsx
from thermweb.batches.columns import proposed
from thermweb.batches.register_import.entries import entries, is_used
from thermweb.batches.register_import.tables import read
from thermweb.common.errors import RefusalError
from thermweb.common.tabular.dates import Calendar
from thermweb.common.tabular.questions import Questions, UnansweredError

COLUMNS = "registration serial_number owner built_on number tested_on k mark inside_area outside_area"
LANGUAGES = {
    "en": "Reg. no.|Chassis number|Customer name|Year built|Test report no.|Date of test|K value (W/m²K)|ATP class|"
    "Inside area (m²)|Outside surface m2",
    "fr": "Immatriculation|N° de châssis|Propriétaire|Année de construction|N° de PV|Date d'essai|"
    "Coefficient K (W/m².K)|Classe|Surface intérieure Si|Surface extérieure (m²)",
    "de": "Amtl. Kennzeichen|Fahrzeug-Identifizierungsnummer|Auftraggeber|Baujahr|Prüfberichtsnummer|Geprüft am|"
    "k-Wert [W/(m²·K)]|ATP-Klasse|Innenfläche|Außenfläche [m²]",
    "es": "Matrícula|Nº de bastidor|Cliente|Año de fabricación|Nº de informe|Fecha del ensayo|Coeficiente K|Clase|"
    "Superficie interior|Superficie exterior (m2)",
    "ru": "Гос. номер|Номер шасси|Заказчик|Год выпуска|№ протокола|Дата испытания|Коэффициент К, Вт/(м2·К)|Класс|"
    "Sвн, м2|Площадь наружной поверхности",
}


def rows_of(content, order=""):
    return [entry for table in read(content).tables if is_used(table) for entry in entries(table, order)]


def said(content, order=""):
    return [(each.vehicle, each.owner, each.report, each.refusal) for each in rows_of(content, order)]


CLEAN = said(csv(row(on="2019-03-14", built="2019-02-01", client="Müller; Söhne".join('""'))))


def test_a_clean_row():
    vehicle = {"registration": "ZZ-A 1", "serial_number": "SIM001", "built_on": date(2019, 2, 1)}
    report = {"finding": "k_test", "number": "R-1", "tested_by": "", "tested_on": date(2019, 3, 14), "mark": "IR"}
    assert [(vehicle, "Müller; Söhne", report | {"k": 0.36, "inside_area": 100, "mean_area": 110}, "")] == CLEAN


@pytest.mark.parametrize("headings", LANGUAGES.values(), ids=LANGUAGES)
def test_headings_in_five_languages(headings):
    assert proposed(headings.split("|")) == COLUMNS.split()


def test_a_heading_that_means_something_else_is_not_taken():
    near = "Next test date|Nächste Prüfung|Registration date|Kundennummer|K limit|"
    near += "No.|Body|Tested by|Fahrzeugklasse|Year"
    assert not any(proposed(near.split("|")))
    assert proposed(["Datum", "Prüfdatum", "Fahrzeug", "Kennzeichen"]) == ["", "tested_on", "", "registration"]


@pytest.mark.parametrize("separator", ";,\t|")
@pytest.mark.parametrize(
    ("language", "encoding"),
    [("de", each) for each in ("utf-8-sig", "utf-16", "cp1252", "cp850", "mac-roman")]
    + [("ru", each) for each in ("cp1251", "koi8-r", "cp866")],
)
def test_any_separator_and_encoding_under_a_title(separator, language, encoding):
    client = {"de": "Müller; Söhne", "ru": "ООО Север"}[language]
    cells = ["ZZ-A 1", "SIM001", client, "02.2019", "R-1", "14.03.2019", "0,36", "IR", "100 m2", "121,0"]
    headings = LANGUAGES[language].replace("²", "2").replace("·", "*").replace("№", "N").split("|")
    lines = ["Register, 2019; old", "", *(separator.join(f'"{c}"' for c in each) for each in (headings, cells))]
    content = "\r\n".join(lines).encode(encoding)
    assert said(content) == [(CLEAN[0][0], client, *CLEAN[0][2:])]
    assert (rows_of(content)[0].line, read(content).passed_over) == (4, [("", 1)])


def test_a_workbook_with_several_sheets_date_cells_and_serial_numbers():
    headings, start = HEADINGS.split(";"), ["ZZ-A 1", "SIM001", "Müller; Söhne"]
    content = xlsx(
        Cover=[["Our register"], ["Kept since", 1998]],
        Cells=[
            [],
            ["", *headings],
            ["", *start, date(2019, 2, 1), "R-1", datetime(2019, 3, 14, 9), 0.36, "IR", 100, 121],
        ],
        Serials=[headings, [*start, 2.2019, "R-1", 43538, "0,36", "ir", 100, 121]],
    )
    assert said(content) == CLEAN * 2
    assert [(each.sheet, each.line) for each in rows_of(content)] == [("Cells", 3), ("Serials", 2)]


def test_a_number_in_a_workbook_keeps_its_digits():
    content = xlsx(A=[["VIN", "Report", "Date", "K", "Built"], [123456789012, 2019.014, 2021, 0.375, 10.202]])
    ((vehicle, _owner, report, _refusal),) = said(content)
    assert vehicle == {"serial_number": "123456789012", "built_on": date(2020, 10, 1)}
    assert (report["number"], report["k"]) == ("2019.014", 0.375)


def ods(*rows):
    """A cell is its text, or that with its attributes."""
    cell = "<table:table-cell {1}><text:p>{0}</text:p></table:table-cell>"
    text = 'office:value-type="string"'
    lines = ("".join(cell.format(*(each if type(each) is tuple else (each, text))) for each in row) for row in rows)
    table = "".join(f"<table:table-row>{line}</table:table-row>" for line in lines)
    names = " ".join(f'xmlns:{n}="urn:oasis:names:tc:opendocument:xmlns:{n}:1.0"' for n in ("office", "table", "text"))
    output = BytesIO()
    with zipfile.ZipFile(output, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        body = f'<table:null-date table:date-value="1904-01-01"/><table:table table:name="A">{table}</table:table>'
        archive.writestr("content.xml", f"<office:document-content {names}>{body}</office:document-content>")
    return output.getvalue()


def test_an_ods_file():
    cells = ["ZZ-A 1", "SIM001", "Müller; Söhne", "2019-02", "R-1", "14 March 2019", "0.36", "IR", "100", "121"]
    assert said(ods(HEADINGS.split(";"), cells)) == CLEAN


def formatted_xlsx():
    with xlsxwriter.Workbook(output := BytesIO(), {"date_1904": True}) as book:
        sheet = book.add_worksheet()
        for number, cells in enumerate([SHOWN, [None, None, None, 43539], ["V2", None, "R-2", 43539, 0.3]]):
            sheet.write_row(number, 0, cells)
        sheet.merge_range("B2:B3", "Haulier")
        for cell, value, mask in (("A2", 654, "000000"), ("C2", 2020.1, "0.00"), ("E2", 0.404, "0.00")):
            sheet.write(cell, value, book.add_format({"num_format": mask}))
    return output.getvalue()


def formatted_ods():
    def number(shown, value):
        return shown, f'office:value-type="float" office:value="{value}"'

    merged, day = ("Haulier", 'office:value-type="string" table:number-rows-spanned="2"'), number(43539, 43539)
    first = [number("000654", 654), merged, number("2020,10", 2020.1), day, number("0,40", 0.404)]
    return ods(SHOWN, first, ["V2", "", "R-2", day, "0.3"])


SHOWN = ["VIN", "Client", "Report no.", "Test date", "K"]


@pytest.mark.parametrize(
    "content",
    [formatted_xlsx, formatted_ods, (Path(__file__).parents[1] / "fixtures/register-as-shown.xls").read_bytes],
    ids=["xlsx", "ods", "xls"],
)
def test_a_sheet_is_read_as_it_is_shown_but_no_figure_is_rounded(content):
    found = [(v["serial_number"], owner, r["number"], r["tested_on"], r["k"]) for v, owner, r, _ in said(content())]
    day = date(1904, 1, 1) + timedelta(43539)
    assert found == [("000654", "Haulier", "2020.10", day, 0.404), ("V2", "Haulier", "R-2", day, 0.3)]


@pytest.mark.parametrize("reader", [read, read_log_sheets])
@pytest.mark.parametrize(
    ("sheets", "column", "cause"), [(1, 50, "reaches row 1048576"), (9, 0, "reaches row"), (101, None, "101 sheets")]
)
def test_a_workbook_of_blanks_is_refused_before_it_is_expanded(reader, sheets, column, cause):
    with xlsxwriter.Workbook(output := BytesIO()) as book:
        for sheet in (book.add_worksheet() for _ in range(sheets)):
            sheet.write(0, 0, "VIN")
            if column is not None:
                sheet.write(1_048_575, column, "stray")
    with pytest.raises(InputError, match=cause):
        reader(output.getvalue())


@pytest.mark.parametrize("ditto", ["idem", "dto.", '""""', '"', "-" + '"' + "-", "〃", "то же"])
def test_a_ditto_is_the_cell_above(ditto):
    first, second = rows_of(csv(row(), row("B 2", "SIM002", "R-2", client=ditto)))
    assert (second.owner, second.refusal) == (first.owner, "")
    assert "nothing to repeat" in rows_of(csv(row(client=ditto)))[0].refusal


@pytest.mark.parametrize("later", ['Tyres 22" Ltd', 'Tyres 22"', '"Quoted"'])
def test_an_unclosed_quote_costs_its_own_line_only(later):
    found = rows_of(csv(row(client='"Cold Ltd'), row(client="Next"), row(client=later), row(client='"Two\nlines"')))
    assert [(each.line, bool(each.refusal)) for each in found] == [(2, True), (3, False), (4, False), (5, False)]
    assert found[-1].owner == "Two lines"


@pytest.mark.parametrize(
    ("client", "encoding"),
    [
        *(("ООО Холод", each) for each in ("cp1251", "cp866", "koi8-r")),
        ("Société Müller", "cp1252"),
        ("Kühl Öl", "cp850"),
    ],
)
def test_the_names_show_the_code_page_where_the_headings_do_not(client, encoding):
    assert rows_of(csv(row(client=client), encoding=encoding))[0].owner == client


def test_headings_on_two_rows_repeated_headings_and_a_second_table():
    top = ["Kennzeichen;Prüfdatum;K;Fläche;", ";;;innen;außen"]
    lines = [*top, "A 1;14.03.2019;0,36;100;121", *top, "A 2;14.03.2019;0,36;;", "", "Kunde;Anschrift", "Nord;Weg 1"]
    found = rows_of("\n".join(lines).encode())
    assert [(each.line, each.report.get("mean_area"), each.address) for each in found] == [
        (3, 110, ""),
        (6, None, ""),
        (9, None, "Weg 1"),
    ]


@pytest.mark.parametrize(
    "line", ["Summe;;;;;;0,41;;300;400", "Total: 3 vehicles", ";;Итого;;12", "Total;3", "Page 1 of 2"]
)
def test_a_row_of_totals_is_no_vehicle(line):
    (entry,) = rows_of(csv(line))
    assert not (entry.vehicle or entry.owner or entry.refusal)
    assert entry.notes


def test_a_ditto_passes_a_sum_and_initials_are_a_name():
    found = rows_of(b"Plate;Client\nA 1;S.O.\nTotal;1\nYear 2020\nA 2;-do-\nA 3;S.D.")
    assert [each.owner for each in found if each.vehicle] == ["S.O.", "S.O.", "S.D."]


def test_a_quoted_cell_may_have_lines_with_separators_but_takes_in_no_short_row():
    assert rows_of(b'Plate,Client,Address\nA 1,C,"Street 1, Block B,\nTown, Region, Country"')[0].address.endswith(
        "try"
    )
    found = rows_of(b'Plate;Client;Address;Make\nA 1;"Cold\nA 2;Tyres 22"\nA 3;C;D;E')
    assert [bool(each.refusal) for each in found] == [True, False, False]


@pytest.mark.parametrize(
    ("value", "mask", "shown"),
    [
        *((654, mask, "000654") for mask in ("[$-407]000000", '[=0]"";000000')),
        (654, '"SN "General', "SN 654"),
        (654, '0000"/19"', "0654/19"),
        (date(2019, 3, 1), "mm/yy", "03/2019"),
    ],
)
def test_number_formats(value, mask, shown):
    with xlsxwriter.Workbook(output := BytesIO()) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["VIN", "Client"])
        sheet.write(1, 0, value, book.add_format({"num_format": mask}))
    assert read(output.getvalue()).tables[0].rows[0].cells == [shown]


def test_a_client_may_be_called_total():
    assert len([each for each in rows_of(b"Client;VIN\nTotal;4712\nMedia-Markt;3\nGrand total;2") if each.vehicle]) == 2
    assert [each.owner for each in rows_of(b"Client;Plate\nTotal;AB 12\nTotal Fret;1234")] == ["Total", "Total Fret"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (row(on="31.02.2024"), "Test date: “31.02.2024” is not a date"),
        (row(on=" "), "Test date: This is needed"),
        (row(number=""), "Report no.: This is needed"),
        (row(k="-"), "K: This is needed"),
        (row(k="36"), "K: 36 is not between"),
        (row(k="good"), "“good” is not a number"),
        (row(k="#DIV/0!"), "spoilt"),
        (row(vin="1,23E+16"), "spoilt"),
        (row(mark="not IR"), "not an ATP mark"),
        (row(si=130), "must be smaller"),
        (row(built="2099"), "still to come"),
        (row(plate="A1" * 30), "At most 40"),
        (row(plate="", vin=""), "no registration"),
        (row() + ";more", "more cells"),
        ("Printed 01.01.2025", "no registration"),
        ("2019", "no registration"),
    ],
)
def test_a_bad_row_is_refused_with_its_cause(line, cause):
    good, bad = rows_of(csv(row(), line))
    assert (good.refusal, bad.line) == ("", 3)
    assert cause in bad.refusal


@pytest.mark.parametrize(("mark", "body"), [("FRC", "IR"), ("FNA-X", "IN"), ("IR / FRC", "IR"), ("keine", "")])
def test_a_whole_mark_gives_the_class_of_its_body(mark, body):
    assert rows_of(csv(row(mark=mark)))[0].report["mark"] == body


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        ("03.2019", "2019-03-01", "2019-03-31"),
        ("2/2020", "2020-02-01", "2020-02-29"),
        ("Mrz 19", "2019-03-01", "2019-03-31"),
        ("marzo de 2019", "2019-03-01", "2019-03-31"),
        ("2019", "2019-01-01", "2019-12-31"),
        *(
            (text, "2019-03-04", "2019-03-04")
            for text in ("4.3.19", "04.03.2019 г.", "4 марта 2019", "March 4, 2019", "20190304", "43528,5", "4-Mar-19")
        ),
    ],
)
def test_dates(text, first, last):
    (period,) = Calendar([text], Questions()).meanings(text).values()
    assert (str(period.first), str(period.last)) == (first, last)


@pytest.mark.parametrize(
    ("others", "order", "day"),
    [(["14/03/2019"], "", "2019-04-03"), (["3/14/19"], "", "2019-03-04"), ([], "mdy", "2019-03-04")],
)
def test_the_other_dates_or_an_answer_settle_the_order(others, order, day):
    found = rows_of(csv(*(row(on=each) for each in ["03/04/2019", *others])), order)
    assert str(found[0].report["tested_on"]) == day


@pytest.mark.parametrize("others", [[], ["2019-03-14", "05/05/2019", "03/2019"], ["14/03/2019", "03/14/2019"]])
def test_an_ambiguous_date_is_a_question(others):
    with pytest.raises(UnansweredError, match="Line 2: which day is 03/04/2019") as raised:
        rows_of(csv(*(row(on=each) for each in ["03/04/2019", *others])))
    assert list(raised.value.question.choices) == ["dmy", "mdy"]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.dates(date(1975, 1, 1), date(2040, 1, 1)), min_size=1, max_size=4),
    st.sampled_from(["%d.%m.%Y", "%d.%m.%y", "%d/%m/%Y", "%m/%d/%Y", "%m/%d/%y", "%d-%m-%y", "%y-%m-%d", "%d %b %Y"]),
)
def test_a_date_is_never_misread(days, spelling):
    cells = [f"{day:{spelling}}" for day in days]
    for day, cell in zip(days, cells, strict=True):
        assert day in [each.first for each in Calendar(cells, Questions()).meanings(cell).values()]


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*'A19-./;,\t\n\r" ²\x00', "VIN", "Date", "K", "Client", "2019", "Total", "IR"])))
def test_no_text_gives_anything_but_rows_a_question_or_a_refusal(parts):
    try:
        assert all(each.line > 1 for each in rows_of("".join(parts).encode()))
    except (RefusalError, UnansweredError) as error:
        assert str(error)
