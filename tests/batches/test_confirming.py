"""An imported report is evidence only once a second person has confirmed it."""

from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.utils import timezone

from reports.certification import certificates, outside
from reports.documents import numbering
from reports.documents.drafts import discard_draft, save_draft
from reports.evidence.history import history_of
from reports.models import Document, Outside
from tests.batches.registers import HEADINGS, confirmed, csv, imported, many, row, uploaded
from tests.cast import PASSWORD, signed_in
from tests.reports.evidence import ago, best, inspected
from thermweb.batches.register_import import confirming, services
from thermweb.common.errors import RefusalError
from thermweb.operations.integrity import breaks
from thermweb.overview.merging import merge_vehicles
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import save_vehicle

WORSE = row(number="R-2", on=ago(1), k="0,44", mark="IN")


def test_a_confirmed_k_test_lets_the_vehicle_be_renewed(cast):
    source = imported(cast, csv(row(on=ago(7), built=ago(7))))
    vehicle = Vehicle.objects.get()
    assert history_of(vehicle).found.body.k is None
    (report,) = confirmed(cast, source)
    assert (report.imported, report.has_pdf, best(vehicle)) == (True, False, [])
    content = cast.certificate(inspected(cast, vehicle, report=report)).as_certificate
    assert (content.mark, content.k, content.valid_until.year) == ("IR", 0.36, date.today().year + 3)
    assert (content.reports[0].number, content.reports[0].station) == ("R-1", "Test station")
    assert not list(breaks(cast.station))
    reader = signed_in(cast.reader)
    assert reader.get(f"{report.get_absolute_url()}pdf").status_code == 404
    page = reader.get(report.get_absolute_url()).text
    assert "Imported from" in page
    assert "Download the PDF" not in page


def test_in_bulk_or_alone_gives_the_same_document(cast):
    source = imported(cast, csv(row(), row(number="R-2", k="0,37")))
    alone = outside.issue(draft=source.reports.get(number="R-1"), actor=cast.reviewer)
    (together,) = confirmed(cast, source)
    one, other = Document.objects.order_by("pk").values()
    apart = {"id", "number", "token", "content", "search", "created_at", "updated_at"}
    assert {name for name in one if one[name] != other[name]} == apart
    figures = together.as_outside.figures.but(number="R-1", k=0.36)
    assert together.as_outside.but(figures=figures) == alone.as_outside


def test_whoever_had_a_hand_in_it_cannot_confirm_it(cast):
    source = imported(cast, csv(row()), cast.colleague)
    with pytest.raises(RefusalError, match="other than its author"):
        confirmed(cast, source, cast.colleague)
    with pytest.raises(RefusalError, match="other than its author"):
        outside.issue(draft=source.reports.get(), actor=cast.colleague)
    with pytest.raises(PermissionDenied):
        confirmed(cast, source, cast.operator)
    draft = source.reports.get()
    draft.k = 0.3
    save_draft(draft=draft, actor=cast.reviewer)
    assert confirmed(cast, source) == []


def test_what_changed_after_the_reviewer_looked_is_left_out(cast):
    source = imported(cast, csv(*(row(f"A {n}", "", f"R-{n}") for n in (1, 2, 3))))
    order, (first, second, third) = confirming.Order(source, timezone.now(), False), source.reports.order_by("pk")
    first.k, second.vehicle.registration = 0.3, "B 2"
    save_draft(draft=first, actor=cast.operator)
    save_vehicle(vehicle=second.vehicle, actor=cast.operator)
    documents, after = confirming.confirm_some(order=order, actor=cast.reviewer)
    assert ([each.outside for each in documents], after) == ([third], None)


def test_doubtful_ones_need_a_word_and_incomplete_ones_their_figures(cast):
    source = imported(cast, csv(row(mark=""), row("B 2", "", "R-2", si="")))
    assert confirmed(cast, source) == []
    assert [each.outside.number for each in confirmed(cast, source, with_doubts=True)] == ["R-1"]
    with pytest.raises(RefusalError, match="Still to be given: Mean surface S"):
        outside.issue(draft=source.unconfirmed.get(), actor=cast.reviewer)


@pytest.mark.parametrize(
    "later",
    [
        csv(WORSE),
        csv(WORSE, row(number="R-3", on=ago(0), k="0,3")),
        csv(row(number="R-2", on=ago(1), k="0,39")),
        csv(f"ZZA1;R-2;{ago(1)};IN", headings="Plate;Report;Date;Class"),
    ],
    ids=["a lower class", "and then a better one", "a higher K", "incomplete"],
)
def test_an_unconfirmed_worse_report_holds_a_certificate_back(cast, later):
    (report,) = confirmed(cast, imported(cast, csv(row())))
    source, draft = imported(cast, later), cast.certificate_draft(report)
    with pytest.raises(RefusalError, match="R-2 is not signed yet"):
        certificates.issue(draft=draft, actor=cast.issuer)
    discard_draft(draft=source.reports.get(number="R-2"), actor=cast.operator)
    assert certificates.issue(draft=draft, actor=cast.issuer).valid_until == report.valid_until


@pytest.mark.parametrize(
    "result", ["failed", "Non conforme", "nicht bestanden", "no apto", "не соответствует", "no", "✗"]
)
def test_a_failed_report_gives_no_class(cast, result):
    source = imported(cast, csv(f"{row()};{result}", headings=f"{HEADINGS};Result"))
    assert confirmed(cast, source) == []
    (report,) = confirmed(cast, source, with_doubts=True)
    assert (report.mark, report.valid_until, best(report.vehicle)) == ("", None, [])


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Result", "see file"),
        ("Result", "failed, then ok"),
        ("Notes", "Failed!"),
        ("Result", "≠ OK"),
        ("Result", "?"),
        ("Failed", "x"),
        ("Remarks", "annulé"),
    ],
)
def test_a_result_that_is_not_understood_is_never_confirmed_in_bulk(cast, heading, cell):
    source = imported(cast, csv(f"{row()};{cell}", headings=f"{HEADINGS};{heading}"))
    assert confirmed(cast, source, with_doubts=True) == []
    reviewer = signed_in(cast.reviewer)
    assert "To be confirmed one by one: 1" in reviewer.get(source.get_absolute_url()).text
    assert "not understood" in reviewer.get(source.reports.get().get_absolute_url()).text


@pytest.mark.parametrize("stranded", [False, True], ids=["during the import", "by an earlier release"])
def test_reports_follow_a_merge(cast, stranded):
    survivor, duplicate = cast.vehicle(registration="ZZ-A 1"), cast.vehicle(registration="OLD 1")
    source = uploaded(cast, csv(row("OLD 1", "")))
    made = services.turn_of(cast.station), services.planned(source)
    merge_vehicles(survivor=survivor, duplicate=duplicate, actor=cast.operator)
    list(services.carry_out(source=source, actor=cast.operator, made=made))
    assert source.reports.get().vehicle == survivor
    if stranded:
        source.reports.update(vehicle=duplicate)
    source.refresh_from_db()
    assert [each.vehicle for each in confirmed(cast, source)] == [survivor]


def test_a_year_alone_merges_with_a_day_of_that_year(cast):
    imported(cast, csv(row(built="2019")))
    survivor = Vehicle.objects.get()
    duplicate = cast.vehicle(registration="ZZA1", built_on=date(2019, 6, 14))
    assert merge_vehicles(survivor=survivor, duplicate=duplicate, actor=cast.operator).built_on == date(2019, 6, 14)


def test_a_blank_among_stated_passes_is_a_doubt(cast):
    rows = (f"{row(number=f'R-{n}', k=f'0,3{n}')};{said}" for n, said in enumerate(["ja", "", "nein"]))
    source = imported(cast, csv(*rows, headings=f"{HEADINGS};Bestanden"))
    assert [each.doubts for each in source.reports.order_by("pk")] == [[], ["other_result"], ["failed"]]


def test_an_older_worse_report_holds_nothing_back(cast):
    report = cast.report(cast.draft(cast.vehicle(registration="ZZ-A 1")))
    imported(cast, csv(WORSE))
    assert cast.certificate(report).mark == "IR"


def test_confirming_a_worse_report_flags_the_certificate(cast):
    certificate = cast.certificate(*confirmed(cast, imported(cast, csv(row()))))
    confirmed(cast, imported(cast, csv(WORSE)))
    certificate.refresh_from_db()
    assert certificate.discredited


def test_the_pages_go_on_without_a_script(cast, monkeypatch):
    for module in (services, confirming):
        monkeypatch.setattr(module, "ROWS_AT_ONCE", 2)
    source, reviewer = imported(cast, many(5)), signed_in(cast.reviewer)
    url = source.get_absolute_url()
    assert reviewer.post(f"{url}confirm/").status_code == 302  # no password has been given
    typed = {"seen": reviewer.get(url).context["form"]["seen"].value(), "checked": "on"}
    assert reviewer.post(url, typed | {"password": "wrong"}).context["form"].errors
    assert not Document.objects.exists()
    assert "Done: 2 of 5." in reviewer.post(url, typed | {"password": PASSWORD}).text
    assert "Reports confirmed: 5." in reviewer.post(f"{url}confirm/", follow=True).text


def test_a_station_sets_its_next_numbers_but_never_back_onto_a_used_one(cast):
    client, year = signed_in(cast.administrator), timezone.localdate().year
    for count in (2150, 215):  # a slip, taken back
        assert client.post("/station/numbers/", {"report": count}).status_code == 302
    report = cast.report()
    assert (report.number, cast.certificate(report).number) == (f"ATP-{year}-0215", f"ATP-C-{year}-0001")
    assert "must be at least 216" in client.post("/station/numbers/", {"certificate": 9, "report": 215}).text
    assert numbering.upcoming(cast.station, "certificate") == f"ATP-C-{year}-0002"
    assert not list(breaks(cast.station))


def test_a_number_of_the_old_register_is_not_issued_again(cast):
    year = timezone.localdate().year
    imported(cast, csv(row(number=f"atp-{year}-0001"), row(number=f"ATP-{year}-3")))
    with pytest.raises(RefusalError, match="at least 4"):
        numbering.set_next(actor=cast.administrator, counts={"report": 3})
    assert [cast.report().number[-4:] for _ in range(2)] == ["0002", "0004"]
    assert Outside.objects.count() == 2
