"""What an import adds, what it refuses, and that no run doubles anything."""

import json
from datetime import date, timedelta
from io import StringIO

import pytest
from django.core.management import call_command

from calculations.errors import InputError
from reports.documents.issuing import withdraw
from reports.models import Outside, RegisterImport
from tests.batches.registers import HEADINGS, confirmed, csv, imported, many, plan, row, uploaded
from tests.cast import signed_in
from tests.reports.evidence import ago
from thermweb.batches.register_import import services
from thermweb.operations.integrity import breaks
from thermweb.overview.merging import merge_clients, merge_vehicles
from thermweb.stations.audit import trail
from thermweb.stations.models import AuditEntry, Client
from thermweb.stations.search import matching
from thermweb.vehicles.models import Vehicle

REGISTER = csv(
    row(client="Söhne", built="2015"),
    row("ZZA1", number="R-2", on=ago(1), k="0,44", mark="IN", client="Nord"),
    row("ZZ-B 2", "SIM002", "R-3", client="SOHNE"),
    "ZZ-C 3;;Nord",
    row("ZZ-D 4", "SIM004", "R-4", on="31.02.2024", client="Never"),
)


def stored():
    return Vehicle.objects.count(), Outside.objects.count(), Client.objects.count()


def test_vehicles_clients_and_reports_arrive_with_their_trail(cast):
    source = imported(cast, REGISTER)
    assert (source.new_vehicles, source.new_reports, source.new_clients) == stored() == (3, 3, 2)
    assert [each["line"] for each in source.refused] == [6]
    first = matching(Vehicle.objects.all(), "zza1").get()
    assert (first.owner.name, first.built_on, first.kind) == ("Nord", date(2015, 1, 1), "other")
    assert [(each.line, each.k, each.mean_area) for each in first.outsides.order_by("pk")] == [
        (2, 0.36, 110),
        (3, 0.44, 110),
    ]
    entry = trail.history(first).get()
    assert (entry.action, entry.person, entry.changes["owner"]) == ("imported", cast.operator.pk, [None, "Nord"])
    assert not list(breaks(cast.station))


def test_a_second_run_adds_nothing_whatever_was_edited_or_merged(cast):
    imported(cast, REGISTER)
    survivor, owner = cast.vehicle(registration="NEW 1"), Client.objects.get(name="Nord")
    Outside.objects.filter(number="R-1").update(number="Corrected", k=0.35)
    Vehicle.objects.filter(registration="ZZ-B 2").update(registration="ZZ-B 22")
    merge_vehicles(survivor=survivor, duplicate=Vehicle.objects.get(registration="ZZ-C 3"), actor=cast.operator)
    merge_clients(survivor=owner, duplicate=Client.objects.get(name="Söhne"), actor=cast.operator)
    assert Vehicle.objects.get(pk=survivor.pk).kind == "semi-trailer"
    again = plan(cast, REGISTER)
    assert (again.work, len(again.refused), again.counts["known"]) == ([], 1, 4)
    later = imported(cast, csv(row("zz c3", "", "R-9"), row("ZZ-E 5", "", "R-10", client="Söhne"))).reports.order_by(
        "pk"
    )
    assert (later[0].vehicle, later[1].vehicle.owner) == (survivor, owner)


@pytest.mark.parametrize("cut", [1, 2, 3])
def test_an_interrupted_run_is_finished_by_the_next(cast, monkeypatch, cut):
    monkeypatch.setattr(services, "ROWS_AT_ONCE", 1)
    running = services.carry_out(source=uploaded(cast, REGISTER), actor=cast.operator)
    assert [next(running) for _ in range(cut)][-1] == (cut + 1, 5)
    source = imported(cast, REGISTER)
    list(running)  # the first one wakes up, with a plan that no longer holds
    assert (source.new_vehicles, source.new_reports, source.new_clients) == stored() == (3, 3, 2)
    assert RegisterImport.objects.get().status == "done"


@pytest.mark.parametrize(
    ("second", "cause"),
    [
        (row(vin="SIM002", number="R-2"), "SIM002 disagrees with the known vehicle ZZ-A 1, SIM001"),
        (row("ZZ-B 2", number="R-2"), "ZZ-B 2 disagrees"),
        (row(number="R-2", k="0,41"), "This K does not earn that class"),
        (row(number="R-2", on=date.today() + timedelta(2)), "still to come"),
        (row(number="R-2", on="1969-01-01"), "before ATP"),
        (row(number="r 01", k="0,37"), "other figures (K). See: Line 2"),
        (row("ZZ-B 2", "SIM002"), "known for another vehicle"),
    ],
)
def test_a_row_that_contradicts_is_refused_and_casts_doubt_on_the_rest(cast, second, cause):
    source = imported(cast, csv(row(), second))
    assert [each["line"] for each in source.refused] == [3]
    assert cause in source.refused[0]["message"]
    assert stored() == (1, 1, 1)
    assert source.reports.get().doubts == ["refused_row"]


def test_honest_rows_are_not_refused(cast):
    rows = [row(), row(), row("", number="1-11", k="0,404"), row(vin="", number="11-1", k="0,8", mark="")]
    rows += [row("none", "SIM002", "R-2", on="03.2019", built="14.03.2019"), row("ZZ-B 2", "SIM002", "R-3", k="0,37")]
    source = imported(cast, csv(*rows))
    assert (source.refused, stored()) == ([], (2, 5, 1))
    assert source.reports.get(number="R-2").tested_on == date(2019, 3, 14)
    assert Vehicle.objects.get(serial_number="SIM002").registration == "ZZ-B 2"


def test_a_known_vehicle_only_has_its_blanks_filled(cast, outsiders):
    known, theirs = cast.vehicle(registration="zz a-1"), outsiders.vehicle(registration="ZZ-A 1")
    source = imported(cast, csv(row(built="2015")))
    known.refresh_from_db()
    assert (known.registration, known.serial_number, known.owner.name) == ("zz a-1", "SIM001", "Test client")
    assert source.notes == ["Line 2: Owner: the vehicle keeps what it has already."]
    assert (known.outsides.count(), theirs.outsides.count(), source.new_clients) == (1, 0, 0)


def test_numbers_that_fit_two_vehicles_are_refused(cast):
    cast.vehicle(registration="ZZ-A 1")
    cast.vehicle(registration="", serial_number="SIM001")
    assert "several vehicles" in plan(cast, csv(row())).refused[0]["message"]


def test_a_report_that_thermweb_issued_is_known(cast):
    report = cast.report()
    assert plan(cast, csv(row("BOX 1", "", str(report)))).counts["known"] == 1


def test_a_withdrawn_report_comes_back_only_with_other_figures(cast):
    (document,) = confirmed(cast, imported(cast, csv(row())))
    assert "other figures" in plan(cast, csv(row(k="0,38"))).refused[0]["message"]
    withdraw(document=document, actor=cast.reviewer, reason="A slip")
    assert [plan(cast, csv(row(k=k))).counts["reports"] for k in ("0,36", "0,38")] == [0, 1]


def test_what_is_uncertain_is_a_doubt(cast):
    lines = [
        row(mark="") + ";;;",
        row(number="R-2", on="2023", k="0,37") + ";;;",
        row(number="R-3", on=ago(1)) + ";;;",
        row(number="R-4", on="2021-03-14", k="0,31") + ";;03/2024;",
        row(number="R-5", on="2021-04-01", k="0,32") + ";;31.03.2027;on hold",
        row(number="R-6", on="2021-03-14", k="") + ";Sichtprüfung;03/2022;",
    ]
    reports = imported(cast, csv(*lines, headings=HEADINGS + ";Kind of test;Valid until;Status")).reports.order_by("pk")
    assert [each.doubts for each in reports] == [
        ["no_class"],
        ["no_day"],
        ["same_k"],
        ["ends_sooner"],
        ["other_result"],
        [],
    ]
    assert (reports[0].mark, reports[5].finding, reports[5].years) == ("IR", "inspection", 1)


def test_discarded_reports_can_be_imported_again(cast):
    source = imported(cast, REGISTER)
    assert services.discard_reports(source=source, actor=cast.operator) == 3
    assert AuditEntry.objects.filter(action="deleted").count() == 3
    assert (imported(cast, REGISTER).new_reports, stored()) == (3, (3, 3, 2))


def test_queries_do_not_grow_with_each_row(cast, django_assert_max_num_queries):
    with django_assert_max_num_queries(70):
        assert imported(cast, many(200)).new_reports == 200


def test_the_page_imports_only_what_was_previewed_and_goes_on_without_a_script(cast, monkeypatch):
    monkeypatch.setattr(services, "ROWS_AT_ONCE", 1)
    url, client = uploaded(cast, REGISTER).get_absolute_url(), signed_in(cast.operator)

    def start(**changes):
        shown = {field.name: field.value() for field in client.get(url).context["form"]}
        return client.post(url, shown | changes | {"start": ""}, follow=True).text

    assert "Another column is" in start(**{"0.2": "registration"})
    assert "Check the preview once more" in start(**{"0.2": ""})
    assert stored() == (0, 0, 0)
    assert "Done: 2 of 5." in start()
    assert "Go on" in client.get(url).text
    assert "Ready to be confirmed together: 3." in client.post(f"{url}run/", follow=True).text
    assert stored() == (3, 3, 0)


@pytest.fixture
def command(db, tmp_path, monkeypatch):
    monkeypatch.setattr("thermweb.operations.command.migrate", lambda: None)

    def run(content, *flags):
        (file := tmp_path / "register.csv").write_bytes(content)
        call_command("import_register", str(file), *flags, stdout=(output := StringIO()))
        return json.loads(output.getvalue()) if "--json" in flags else output.getvalue()

    return run


def test_the_command(cast, command):
    entries = AuditEntry.objects.count()
    dry = command(REGISTER, "--dry-run", "--json")
    assert AuditEntry.objects.count() == entries
    for found in (dry, command(REGISTER, "--json")):
        assert (found["vehicles"], found["reports"], [each["line"] for each in found["refused"]]) == (3, 3, [6])
    entries = AuditEntry.objects.count()
    assert "Added 0 vehicles, 0 reports" in command(REGISTER)
    assert AuditEntry.objects.count() == entries
    assert len(confirmed(cast, RegisterImport.objects.get())) == 3


def test_the_command_names_unused_columns_and_takes_corrections(cast, command):
    content = b"Plate;Flotte;Colour;Built\nA 1;SIM1;red;03/04/2019"
    with pytest.raises(InputError, match=r"Line 2.*--date-order dmy"):
        command(content)
    assert command(content, "--date-order", "mdy", "--column", "flotte=serial_number", "--json")["unused_columns"] == [
        "Colour"
    ]
    assert Vehicle.objects.values_list("serial_number", "built_on").get() == ("SIM1", date(2019, 3, 4))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "no rows"),
        (bytes(range(256)) * 9, "not a spreadsheet"),
        (b"a;b\n1;2", "No column"),
        (b"PK\3\4", "damaged"),
    ],
)
def test_the_command_refuses_what_is_no_register(cast, command, content, cause):
    with pytest.raises(InputError, match=cause):
        command(content)


def test_the_command_with_no_station(command):
    assert command(REGISTER, "--dry-run", "--json")["vehicles"] == 3
    with pytest.raises(InputError, match="no station yet"):
        command(REGISTER)


def test_the_command_with_several_stations(cast, outsiders, command):
    with pytest.raises(InputError, match=r"--station.*Test station.*Other station"):
        command(REGISTER)
    command(REGISTER, "--station", "other station")
    command(REGISTER, "--user", "colleague")
    assert [(each.station, each.author, each.new_reports) for each in RegisterImport.objects.all()] == [
        (cast.station, cast.colleague, 3),
        (outsiders.station, None, 3),
    ]
