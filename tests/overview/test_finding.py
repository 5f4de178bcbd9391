"""The search box, the lists' filters and order, and the pages of a client and an instrument."""

import csv
from datetime import UTC, date, datetime, timedelta
from io import StringIO

import pytest

from tests.cast import BOX, BOX_K, signed_in
from tests.forms import words
from tests.reports.evidence import found as outside
from tests.reports.evidence import outside_draft
from tests.vehicles import units
from tests.worksheets.sheets import wall_sheet
from thermweb.operations import search_indexes
from thermweb.overview.merging import merge_vehicles
from thermweb.runs.drafts import update_run
from thermweb.stations import search
from thermweb.stations.instruments.services import Entry, record_calibrations
from thermweb.stations.models import Station
from thermweb.stations.records.lists import days_of
from thermweb.stations.search import matching
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import client_named, save_vehicle

TODAY = date.today()
END_OF_LAST_MONTH = TODAY.replace(day=1) - timedelta(days=1)


@pytest.fixture
def reader(cast):
    return signed_in(cast.reader)


def listed(reader, register, **query):
    return list(reader.get(f"/{register}/", query).context["page"])


def calibrated(cast, name, day, kind="sensor", correction=0):
    dates = {"calibrated_on": day, "valid_until": TODAY + timedelta(days=9)}
    entries = [Entry(name, correction, 0.1)]
    return record_calibrations(actor=cast.operator, kind=kind, entries=entries, certificate=f"C{day}", **dates)[0]


@pytest.mark.parametrize("few", [1, search.FEW])
def test_one_box_finds_anything_however_it_is_spelled(cast, reader, monkeypatch, few):
    monkeypatch.setattr(search, "FEW", few)
    owner = client_named(name="Müller & Söhne", actor=cast.operator)
    vehicle, other = cast.vehicle(registration="M-AB 1234", owner=owner), cast.vehicle(registration="Ёлка 7")
    report, sheet = cast.report(cast.draft(vehicle)), wall_sheet(cast, cast.vehicle(), name="Paroi arrière")
    imported, waiting = outside(cast, other, number="PB 2019/14"), outside_draft(cast, other, number="PB 2021/33")
    sensor, model = calibrated(cast, "Fühler-3", TODAY).instrument, units.model(cast, make="Frío", model="SLX-300")

    def found(text):
        return [row for hits in reader.get("/search/", {"q": text}).context["found"] for row in hits.rows]

    for text in ("MAB1234", "m ab 1234", "МАВ-1234"):
        assert found(text) == [vehicle, report.run, report]
    for text in ("Sohne", "SÖHNE müller", "mueller"):
        assert found(text) == [vehicle, owner, report.run, report]
    assert found(report.number.replace("-", "").lower()) == [report.run, report]
    assert found("ЕЛКА7") == [other, imported, waiting]
    expected = {"pb201914": imported, "PB-2021-33": waiting, "fuhler3": sensor, "frio slx300": model, "ARRIERE": sheet}
    assert {text: found(text) for text in expected} == {text: [row] for text, row in expected.items()}
    assert found("%") == found("") == found("sohne елка") == []


@pytest.mark.parametrize(
    ("period", "today", "first", "last"),
    [
        ("last-month", date(2024, 3, 31), date(2024, 2, 1), date(2024, 2, 29)),
        ("last-month", date(2026, 1, 1), date(2025, 12, 1), date(2025, 12, 31)),
        ("this-month", date(2026, 1, 31), date(2026, 1, 1), date(2026, 1, 31)),
        ("last-year", date(2025, 6, 1), date(2024, 1, 1), date(2024, 12, 31)),
        ("this-year", date(2025, 6, 1), date(2025, 1, 1), date(2025, 12, 31)),
    ],
)
def test_periods(period, today, first, last):
    assert days_of(period, today) == (first, last)


def test_last_months_tests_for_a_client_and_their_export(cast, reader):
    south, longer = (client_named(name=name, actor=cast.operator) for name in ("Süd", "Süd Ost"))
    owned, submitted, other = cast.vehicle(owner=south), cast.vehicle(submitter=south), cast.vehicle(owner=longer)
    first, last = END_OF_LAST_MONTH.replace(day=1), END_OF_LAST_MONTH
    wanted = [cast.draft(owned, tested_on=first), cast.draft(submitted, tested_on=last)]
    for vehicle, day in ((other, last), (owned, first - timedelta(days=1)), (owned, TODAY), (owned, None)):
        cast.draft(vehicle, tested_on=day)
    query = {"client": "Süd", "period": "last-month", "sort": "tested"}
    assert listed(reader, "tests", **query) == wanted
    assert listed(reader, "tests", client="Süd", sort="-tested", to=last, **{"from": first}) == wanted[::-1]
    assert len(listed(reader, "tests", client="sud", period="last-month")) == 3
    assert listed(reader, "vehicles", client="Süd") == [submitted, owned]
    assert listed(reader, "tests", client="Nobody") == []
    text = reader.get("/export/tests.csv", query).getvalue().decode("utf-8-sig")
    rows = [(int(row["Test"]), float(row["K (W/m²K)"])) for row in csv.DictReader(StringIO(text))]
    assert rows == [(run.pk, pytest.approx(BOX_K, rel=1e-5)) for run in wanted]


@pytest.mark.parametrize("query", [{"from": "soon"}, {"from": "2026-02-01", "to": "2026-01-01"}, {"to": "9999-12-31"}])
def test_a_filter_that_cannot_be_read_is_named_and_gives_no_rows(cast, reader, query):
    cast.draft()
    page = reader.get("/tests/", query)
    assert not page.context["page"]
    assert 'role="alert">Tested' in page.text
    assert reader.get("/export/tests.csv", query).status_code == 409


def test_a_documents_day_is_the_stations(cast, reader):
    report = cast.report()
    late = datetime.combine(report.created_at.date(), datetime.min.time(), UTC) + timedelta(hours=11)
    zone, shift = ("Etc/GMT+12", -1) if report.created_at < late else ("Etc/GMT-14", 1)
    Station.objects.update(time_zone=zone)
    for days, expected in ((shift, [report]), (0, [])):
        day = late.date() + timedelta(days=days)
        assert listed(reader, "documents", to=day, **{"from": day}) == expected


def test_a_drafts_k_is_listed_sorted_and_never_stale(cast, reader):
    vehicle = cast.vehicle()
    high, empty = cast.draft(vehicle, power=1500.0), cast.draft(power=None)
    middle, low = cast.submitted(), cast.draft(power=500.0)
    assert listed(reader, "tests", sort="k") == [low, middle, high, empty]
    assert listed(reader, "tests", sort="-k") == [high, middle, low, empty]
    assert f"{1.5 * BOX_K:.3f}" in words(reader.get("/tests/"))
    update_run(run=high, actor=cast.operator, power=1200.0)
    assert f"{1.2 * BOX_K:.3f}" in words(reader.get("/tests/"))
    vehicle.body = {"inside": {"area": 90.0}, "outside": {"area": 111.111}}  # S = 100 m²
    vehicle.body |= {"shape": BOX["shape"]}
    save_vehicle(vehicle=vehicle, actor=cast.operator)
    assert "0.480" in words(reader.get("/tests/"))


def test_a_drafts_k_follows_its_calibrations(cast, reader):
    run = cast.draft(cast.vehicle(gauge=calibrated(cast, "Tape", TODAY - timedelta(days=9), "gauge").instrument))
    assert f"{BOX_K:.3f}" in words(reader.get("/tests/"))
    calibrated(cast, "Tape", TODAY, "gauge", correction=40)
    inside, outside_area = (2 * (a * b + a * c + b * c) for a, b, c in ((10.04, 2.24, 2.54), (10.24, 2.44, 2.74)))
    assert f"{run.power / 25 / (inside * outside_area) ** 0.5:.3f}" in words(reader.get("/tests/"))


@pytest.mark.parametrize("register", ["tests", "vehicles", "documents", "clients", "instruments", "worksheets"])
def test_every_column_that_offers_to_sort_does(cast, reader, register):
    wall_sheet(cast, cast.report().vehicle)
    calibrated(cast, "T1", TODAY)
    page = reader.get(f"/{register}/")
    assert page.text.count('href="?sort=') == len(page.context["filters"].orders)
    for key in page.context["filters"].orders:
        assert f'href="?sort={key}"' in page.text
        assert f'href="?sort=-{key}"' in reader.get(f"/{register}/", {"sort": key}).text


def test_a_clients_page_has_what_is_due_and_not_what_was_renewed(cast, reader):
    old, renewed, twin = (cast.vehicle(registration=name) for name in ("OLD", "RENEWED", "RENEWED"))
    soon, long_ago = TODAY - timedelta(days=6 * 365 - 60), TODAY - timedelta(days=7 * 365)
    due, lapsed = (outside(cast, each, on=day) for each, day in ((cast.vehicle(), soon), (old, long_ago)))
    outside(cast, twin, on=soon, mean_area=110.8)
    cast.report(cast.draft(renewed))
    outside(cast, cast.vehicle(registration="THEIRS", owner=None), on=soon)
    merge_vehicles(survivor=renewed, duplicate=twin, actor=cast.operator)
    page = reader.get(old.owner.get_absolute_url())
    assert [row.document for row, _renewal in page.context["due"]] == [lapsed, due]
    assert [len(page.context[name]) for name in ("vehicles", "runs", "documents")] == [3, 1, 4]


def test_an_instruments_page_has_its_tests_by_calibration(cast, reader):
    days = [TODAY - timedelta(days=n) for n in (300, 200, 100, 0)]
    earlier, later = (calibrated(cast, "T1", day) for day in days[1:3])
    sensor, other = earlier.instrument, calibrated(cast, "T2", days[0]).instrument
    typed = [cast.draft(tested_on=day, instruments={"inside_temperature": [other.pk, sensor.pk]}) for day in days[:3]]
    logged = cast.draft(mapping={"A": {"role": "inside", "instrument": sensor.pk}})
    cast.draft(instruments={"power": [int(f"{sensor.pk}0")]}, mapping={"A": {"instrument": int(f"{sensor.pk}0")}})
    groups = reader.get(sensor.get_absolute_url()).context["groups"]
    expected = [(later, [logged, typed[2]]), (earlier, [typed[1]]), (None, [typed[0]])]
    assert [(each["spell"].calibration, each["runs"]) for each in groups] == expected
    assert [list(reader.get(each["address"]).context["page"]) for each in groups] == [runs for _, runs in expected]


def test_a_submitted_test_stays_with_the_gauge_that_it_used(cast, reader):
    first, second = (calibrated(cast, name, TODAY, "gauge").instrument for name in ("Tape", "Laser"))
    vehicle = cast.vehicle(gauge=first)
    submitted, draft = cast.submitted(cast.draft(vehicle)), cast.draft(vehicle)
    vehicle.gauge = second
    save_vehicle(vehicle=vehicle, actor=cast.operator)
    assert [listed(reader, "tests", instrument=each.pk) for each in (first, second)] == [[submitted], [draft]]


def test_the_index_follows_changes_and_a_search_works_without_it(cast):
    vehicle = cast.vehicle(registration="OLD-111")
    vehicle.registration = "NEW-222"
    save_vehicle(vehicle=vehicle, actor=cast.operator)
    for _ in range(2):
        assert [list(matching(Vehicle.objects.all(), words)) for words in ("old111", "w22 2", "2")] == [
            [],
            *[[vehicle]] * 2,
        ]
        search_indexes.before_migrating("default", plan=["a migration"])
