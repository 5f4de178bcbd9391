"""What is signed agrees with the record, and every page agrees on what stands."""

from datetime import date, timedelta

import pytest
from django.core import mail
from django.db import connection
from django.test.utils import CaptureQueriesContext

from calculations.errors import InputError
from reports.certification import certificates, inspections, outside
from reports.certification.renewal import renewal_of
from reports.documents.issuing import approve, withdraw
from reports.evidence.history import history_of
from reports.models import Document
from tests import appliance_runs, multi_runs
from tests.batches.registers import csv, imported, row
from tests.cast import BOX, BOX_AREA, FOAM, PASSWORD, pdf_text, signed_in
from tests.forms import errors, send, words
from tests.reports.evidence import ago, best, found, in_service, inspected, inspection_draft, is_flagged, outside_draft
from thermweb.common.errors import RefusalError
from thermweb.runs.drafts import discard, update_run
from thermweb.runs.models import Run
from thermweb.runs.review import workflow
from thermweb.stations.instruments.entries import Entry
from thermweb.stations.instruments.services import record_calibrations
from thermweb.stations.records.files import content_of
from thermweb.vehicles.models import Appliance, CapacityReport
from thermweb.vehicles.services import copy_of, replace_appliance, save_appliance, save_vehicle


def edited(cast, vehicle, actor=None, **values):
    vehicle.refresh_from_db()
    for name, value in values.items():
        setattr(vehicle, name, value)
    return save_vehicle(vehicle=vehicle, actor=actor or cast.operator)


def page(person, record):
    return words(signed_in(person).get(record if isinstance(record, str) else record.get_absolute_url()))


def calibrated(cast, name, kind, correction, on=None):
    dates = {"calibrated_on": on or ago(1), "valid_until": ago(-2)}
    entries = [Entry(name, correction, 0.1)]
    return record_calibrations(actor=cast.operator, kind=kind, entries=entries, certificate="C", **dates)[0].instrument


def unit_of_the_type(cast, report, serial, **values):
    copy = copy_of(report.vehicle, serial_number=serial, built_on=date.today())
    return edited(cast, save_vehicle(vehicle=copy, actor=cast.operator, copied_from=report.vehicle), **values)


@pytest.mark.real_pdf
def test_a_typed_k_that_disagrees_is_a_question_with_a_printed_answer(cast):
    vehicle, unit, _ = in_service(cast, 1)
    run = appliance_runs.efficiency(cast, vehicle, unit, k=0.163)
    with pytest.raises(RefusalError, match=r"K is given as 0\.163 W/m²K, but the record has 0\.36"):
        cast.submitted(run)
    assert "Figures that differ from the record" in page(cast.operator, run)
    run = workflow.submit(run=run, actor=cast.operator, declared=True, answers={"k": "New walls since"})
    printed = pdf_text(content_of(approve(run=run, actor=cast.reviewer)))
    assert "but the record has 0.36 W/m²K. The operator's answer: New walls since" in printed


@pytest.mark.parametrize("typed", [{"k": 0.364}, {"mean_area": 108.0}])
def test_a_rounded_figure_is_no_question(cast, typed):
    vehicle, unit, _ = in_service(cast, 1)
    assert cast.report(appliance_runs.efficiency(cast, vehicle, unit, **typed)).mark == "FRC"


def test_a_k_test_approved_meanwhile_stops_an_efficiency_test_that_took_another_k(cast):
    vehicle, unit, _ = in_service(cast, 1)
    waiting = cast.submitted(appliance_runs.efficiency(cast, vehicle, unit))
    found(cast, vehicle, k=0.39)
    with pytest.raises(RefusalError, match=r"the record has 0\.39"):
        approve(run=waiting, actor=cast.reviewer)


@pytest.mark.parametrize("known_by", ["dimensions", "an earlier report"])
def test_an_outside_s_that_disagrees_needs_a_reason(cast, known_by):
    vehicle = cast.vehicle(**({} if known_by == "dimensions" else {"body": {}}))
    found(cast, vehicle, on=ago(3))
    with pytest.raises(RefusalError, match=r"S is given as 11\.084 m², but the record has 110\.8"):
        found(cast, vehicle, mean_area=BOX_AREA / 10)
    report = found(cast, vehicle, mean_area=BOX_AREA / 10, explanation="Cut down", number="R-9")
    assert report.as_outside.figures.explanation == "Cut down"


def test_dimensions_that_come_later_outweigh_a_typed_s(cast):
    vehicle, body = cast.vehicle(body={}), cast.vehicle().body
    cast.appliance(vehicle, capacities=[{"temperature": -20.0, "capacity": 800.0}])
    certificate = cast.certificate(found(cast, vehicle, mean_area=BOX_AREA / 10), mark="FRC")
    edited(cast, vehicle, body=body)
    assert (best(vehicle), is_flagged(certificate)) == (["IR"], True)
    assert "It has 800 W, and needs more than 3491 W." in page(cast.issuer, certificate)  # 1.75 × 0.36 × 110.84 × 50


def test_a_signed_layout_outlasts_the_tick_until_an_inspection(cast):
    vehicle = cast.vehicle()
    test, layout = found(cast, vehicle, k=0.3), multi_runs.layout(cast, vehicle, passed=False)
    edited(cast, vehicle, multi_temperature=False)
    certificate = cast.certificate(test, mark="FRC")
    cast.report(Run.objects.get(pk=layout.pk))
    assert is_flagged(certificate)
    for ticked in (True, False):
        edited(cast, vehicle, multi_temperature=ticked)
        assert (is_flagged(certificate), best(vehicle)) == (True, ["IR"])
    draft = inspection_draft(cast, vehicle, report=test)
    assert "ends the layout that is on record" in page(cast.reviewer, draft)
    inspections.issue(draft=draft, actor=cast.reviewer)
    assert best(vehicle) == ["FRC"]


def test_a_new_vehicle_with_bulkheads_has_a_page(cast):
    assert signed_in(cast.reader).get(cast.vehicle(multi_temperature=True).get_absolute_url()).status_code == 200


def test_discarding_an_amendment_takes_back_its_changes_and_no_others(cast):
    report, client = cast.report(cast.draft(cast.vehicle(built_on=ago(1)))), signed_in(cast.operator)
    copy, vehicle = workflow.amend(run=report.run, actor=cast.operator, reason="A slip"), report.vehicle
    typed = {"make": "Wrong", "tare": "7000", "owner_name": "Another", "built_on": ago(2).isoformat()}
    for changes in (typed, {"make": "Wronger"}):
        assert send(client, f"/tests/{copy.pk}/vehicle/", changes).status_code == 302
    edited(cast, vehicle, tare=7100, registration="NEW-1")
    discard(run=copy, actor=cast.operator)
    vehicle.refresh_from_db()
    assert (vehicle.make, vehicle.owner.name, vehicle.built_on) == ("", "Test client", ago(1))
    assert (vehicle.tare, vehicle.registration) == (7100, "NEW-1")


@pytest.mark.parametrize(("percent", "stops"), [(0.1, False), (9.0, True)])
def test_a_calibration_corrected_after_submission_is_shown_and_stops_another_outcome(cast, percent, stops):
    meter, run = calibrated(cast, "Meter", "meter", 0.0), cast.logged()
    mapping = {
        name: use | ({"instrument": meter.pk} if use["role"] == "power" else {}) for name, use in run.mapping.items()
    }
    run = cast.submitted(update_run(run=run, actor=cast.operator, mapping=mapping))
    calibrated(cast, "Meter", "meter", percent)
    shown = page(cast.reviewer, run)
    assert "These calibrations have changed since it was submitted: Meter." in shown
    assert ("It cannot be approved" in shown) == stops
    if stops:
        with pytest.raises(RefusalError, match=r"K on a certificate: 0\.36 as submitted, but 0\.39"):
            approve(run=run, actor=cast.reviewer)
    else:
        assert approve(run=run, actor=cast.reviewer).mark == "IR"


@pytest.mark.parametrize("waiting", ["check", "inspection", "retest"])
def test_a_worse_finding_that_awaits_review_stops_a_certificate(cast, waiting):
    vehicle, unit, test = in_service(cast, 1)
    if waiting == "inspection":
        inspection_draft(cast, vehicle, "IN", report=test)
    else:
        failed = appliance_runs.in_service(cast, vehicle, unit, passed=False)
        cast.submitted(failed if waiting == "check" else cast.draft(vehicle, power=1300.0))
    with pytest.raises(RefusalError, match="is not signed yet, and would not bear this certificate out"):
        cast.certificate(test, mark="FRC")


def test_a_good_finding_that_awaits_review_is_only_named(cast):
    vehicle, unit, test = in_service(cast, 1)
    run = cast.submitted(appliance_runs.in_service(cast, vehicle, unit))
    draft = cast.certificate_draft(test, mark="FRC")
    assert f"do not count yet: Test {run.pk}." in page(cast.issuer, draft)
    assert certificates.issue(draft=draft, actor=cast.issuer).mark == "FRC"


def test_a_second_certificate_must_add_something(cast):
    vehicle, _unit, test = in_service(cast, 5)
    first = cast.certificate(test)
    with pytest.raises(RefusalError, match=f"Certificate {first} gives it IR"):
        cast.certificate(test)
    renewal = cast.certificate_draft(inspected(cast, vehicle, report=test))
    assert f"Certificate {first}, for IR, runs until" in page(cast.issuer, renewal)
    assert certificates.issue(draft=renewal, actor=cast.issuer).valid_until > first.valid_until


@pytest.mark.parametrize(
    ("change", "may"),
    [
        ({"walls": {"roof": FOAM * 2, "floor": FOAM, "sides": FOAM}}, False),
        ({"registration": "N-1", "tare": 7000}, True),
    ],
)
def test_whoever_changed_the_walls_of_a_draft_cannot_approve_it(cast, change, may):
    run = cast.draft()
    edited(cast, run.vehicle, cast.colleague, **change)
    assert workflow.may_review(cast.colleague, cast.submitted(run)) == may


def test_the_admins_review_shows_the_remarks(cast):
    run = cast.submitted(cast.draft(remarks="A door seal was torn"))
    assert "A door seal was torn" in page(cast.reviewer, f"/admin/runs/run/{run.pk}/review/")


def test_a_test_that_an_earlier_release_let_in_unidentified_earns_no_mark(cast, monkeypatch):
    with monkeypatch.context() as then:
        then.setattr(workflow, "unidentified", lambda sheet: [])
        run = cast.submitted(cast.draft(cast.vehicle(owner=None, walls={}, body_number="")))
    with pytest.raises(RefusalError, match="Return it to its author"):
        approve(run=run, actor=cast.reviewer)


def test_a_calibration_of_the_future_is_refused(cast):
    with pytest.raises(InputError, match="still to come"):
        calibrated(cast, "Ti1", "sensor", 0.0, on=date.today() + timedelta(2))


def test_one_sensor_on_three_columns_is_flagged(cast):
    sensor, run = calibrated(cast, "PT-1", "sensor", 0.0), cast.logged()
    names = [name for name, use in run.mapping.items() if use["role"] == "inside"][:3]
    mapping = run.mapping | {name: run.mapping[name] | {"instrument": sensor.pk} for name in names}
    run = cast.submitted(update_run(run=run, actor=cast.operator, mapping=mapping))
    assert f"One sensor, PT-1, is named for several columns: {', '.join(names)}." in page(cast.reviewer, run)


def test_a_reference_that_fails_its_retest_ends_its_type(cast, settings, django_capture_on_commit_callbacks):
    settings.EMAIL_HOST = "mail.example.org"
    report = cast.report()
    earlier = cast.certificate(report, unit_of_the_type(cast, report, "A1"), declared=True)
    waiting, late = cast.submitted(cast.draft(report.vehicle, power=1300.0)), unit_of_the_type(cast, report, "A2")
    with pytest.raises(RefusalError, match="not signed yet"):
        cast.certificate(report, late, declared=True)
    with django_capture_on_commit_callbacks(execute=True):
        retest = approve(run=waiting, actor=cast.reviewer)
    with pytest.raises(RefusalError, match="has since fallen short of its class"):
        cast.certificate(report, late, declared=True)
    assert f"A type has failed its retest: {retest}" in page(cast.issuer, "/")
    assert (str(earlier) in page(cast.issuer, retest), is_flagged(earlier)) == (True, False)
    assert [cast.issuer.email] in [each.to for each in mail.outbox]


@pytest.mark.parametrize("change", ["correction", "replacement"])
def test_a_new_serial_number_is_a_correction_or_another_unit(cast, change):
    vehicle = cast.vehicle(built_on=ago(7))
    unit, test = multi_runs.fit_host(cast, vehicle), found(cast, vehicle, on=ago(7))
    cast.report(appliance_runs.in_service(cast, vehicle, unit))
    certificate = cast.certificate(inspected(cast, vehicle, report=test), mark="FRC")
    client, url = signed_in(cast.operator), f"/appliances/{unit.pk}/"
    assert "change" in errors(send(client, url, serial_number="H-7"))
    if change == "replacement":
        assert "fitted_on" in errors(send(client, url, serial_number="H-7", change=change))
    fitted = {"fitted_on": date.today().isoformat()} if change == "replacement" else {}
    assert send(client, url, fitted, serial_number="H-7", change=change).status_code == 302
    assert (Appliance.objects.get().serial_number, best(vehicle)) == ("H-7", ["FRC"])
    assert Document.objects.get(pk=certificate.pk).flagged == (change == "replacement")
    assert ("Host H-1, is no longer fitted" in page(cast.reader, certificate)) == (change == "replacement")


def test_the_home_page_shows_a_flag_and_the_document_says_what_raised_it(cast):
    report = cast.report()
    certificate = cast.certificate(report)
    withdraw(document=report, actor=cast.reviewer, reason="A faulty meter")
    assert "In force" not in page(cast.reader, "/")
    assert f"Report {report} was withdrawn: A faulty meter" in page(cast.reader, certificate)


def test_withdrawing_an_evaporators_report_names_the_certificate_first(cast):
    vehicle = cast.vehicle()
    test = found(cast, vehicle, k=0.3)
    cast.report(multi_runs.layout(cast, vehicle))
    certificate, rating = cast.certificate(test, mark="FRC"), CapacityReport.objects.order_by("pk").last()
    assert str(certificate) in page(cast.reviewer, f"{rating.get_absolute_url()}withdraw/")
    assert not is_flagged(certificate)


def test_a_draft_follows_its_report_through_an_amendment(cast):
    report = cast.report()
    drafts = cast.certificate_draft(report), inspection_draft(cast, report.vehicle, report=report)
    copy = workflow.amend(run=report.run, actor=cast.operator, reason="A slip")
    revision = cast.report(update_run(run=copy, actor=cast.operator, power=1050.0))
    assert f"so this now rests on {revision}" in page(cast.issuer, drafts[0])
    assert certificates.issue(draft=drafts[0], actor=cast.issuer).as_certificate.k == pytest.approx(0.379, abs=1e-3)
    assert inspections.issue(draft=drafts[1], actor=cast.reviewer).rests_on == revision


def test_each_of_two_like_units_has_its_class(cast):
    vehicle, _unit, _test = in_service(cast, 1)
    cast.appliance(vehicle)
    assert [each.held for each in renewal_of(vehicle).checks] == ["FRC", "FRC"]


def test_type_conditions_give_their_own_figures(cast):
    vehicle = cast.vehicle()
    cast.appliance(vehicle)
    report = cast.report(cast.draft(vehicle))
    shown = page(cast.issuer, cast.certificate_draft(report, unit_of_the_type(cast, report, "A1"), mark="FRC"))
    assert "100.0 % of the reference's" in shown and "differs by 100" not in shown
    thin = unit_of_the_type(cast, report, "A2", walls=vehicle.walls | {"roof": [FOAM[0] | {"thickness": 0.04}]})
    with pytest.raises(RefusalError, match=r"thinner than the reference's, or another: 40 mm against \d+ mm"):
        cast.certificate(report, thin, declared=True)


def test_one_queue_has_all_that_waits_and_leads_to_the_next(cast):
    report = cast.report()
    vehicle, reviewer = report.vehicle, signed_in(cast.reviewer)
    certificate, first = cast.certificate_draft(report), outside_draft(cast, vehicle)
    multi_runs.unit_model(cast, "New", 5000, status="draft")
    rest = [inspection_draft(cast, vehicle, report=report), imported(cast, csv(row())), cast.submitted()]
    waiting = [each.record for each in reviewer.get("/review/").context["waiting"]]
    assert waiting == [certificate, first, CapacityReport.objects.get(), *rest]
    assert reviewer.get("/review/next/").url == first.get_absolute_url()
    assert 'href="/review/next/"' in send(reviewer, first.get_absolute_url(), password=PASSWORD, follow=True).text
    assert reviewer.get("/review/next/").url == CapacityReport.objects.get().get_absolute_url()
    assert signed_in(cast.issuer).get("/review/next/").url == certificate.get_absolute_url()


def test_unconfirmed_reports_cost_a_certificates_page_no_queries(cast):
    draft, counts = cast.certificate_draft(), []
    for count in (1, 10):
        for number in range(count):
            outside_draft(cast, draft.vehicle, on=ago(2), number=f"{count}-{number}")
        with CaptureQueriesContext(connection) as queries:
            assert not certificates.examined(draft).objections
        counts.append(len(queries))
    assert counts[0] >= counts[1]
    assert history_of(draft.vehicle).body.k == pytest.approx(0.361, abs=1e-3)
    assert outside.examined(draft.vehicle.outsides.first()).objections == []


def test_a_later_day_of_fitting_sheds_no_failure(cast):
    vehicle, unit, test = in_service(cast, 2)
    certificate = cast.certificate(test, mark="FRC")
    cast.report(appliance_runs.in_service(cast, vehicle, unit, passed=False, tested_on=ago(1)))
    unit.fitted_on = date.today()
    save_appliance(appliance=unit, actor=cast.operator)
    assert is_flagged(certificate)


@pytest.mark.parametrize("side", ["inside", "outside"])
def test_one_measured_side_is_enough_to_question_s(cast, side):
    vehicle = cast.vehicle(body={key: BOX[key] for key in ("shape", side)})
    with pytest.raises(RefusalError, match="S is given as 11"):
        found(cast, vehicle, mean_area=BOX_AREA / 10)
    assert found(cast, vehicle, number="R-2").mark == "IR"


def test_a_low_k_that_nothing_could_question_then_stops_the_certificate(cast):
    vehicle = cast.vehicle()
    cast.report(appliance_runs.efficiency(cast, vehicle, cast.appliance(vehicle, capacities=[]), k=0.163))
    with pytest.raises(RefusalError, match=r"K is given as 0\.163 .* Amend that report"):
        cast.certificate(cast.report(cast.draft(vehicle)), mark="FRC")


@pytest.mark.parametrize("waiting", ["amendment", "returned", "capacity", "sample"])
def test_more_that_awaits_review_and_stops_a_certificate(cast, waiting):
    vehicle = cast.vehicle(built_on=ago(1))
    unit, report = multi_runs.fit_host(cast, vehicle), cast.report(cast.draft(vehicle))
    if waiting == "amendment":
        copy = workflow.amend(run=report.run, actor=cast.operator, reason="A slip")
        cast.submitted(update_run(run=copy, actor=cast.operator, power=1300.0, tested_on=date.today() - timedelta(1)))
    elif waiting == "returned":
        run = cast.submitted(appliance_runs.in_service(cast, vehicle, unit, passed=False))
        workflow.return_run(run=run, actor=cast.reviewer, comment="The client's name")
    elif waiting == "capacity":
        rated = {"number": "M-2", "tested_on": ago(0), "capacities": [{"temperature": -20.0, "capacity": 900.0}]}
        CapacityReport.objects.create(station=cast.station, unit_model=unit.unit_model, **rated)
    else:
        sample, vehicle = (unit_of_the_type(cast, report, serial) for serial in ("A1", "A2"))
        cast.certificate(report, sample, declared=True)
        cast.submitted(cast.draft(sample, power=1300.0))
    with pytest.raises(RefusalError, match="is not signed yet"):
        cast.certificate(report, vehicle, mark="FRC", declared=True)


def test_a_k_test_that_describes_bulkheads_outlasts_the_tick(cast):
    vehicle = cast.vehicle(multi_temperature=True)
    cast.appliance(vehicle)
    cast.report(cast.draft(vehicle))
    cast.report(cast.draft(edited(cast, vehicle, multi_temperature=False)))
    assert best(vehicle) == ["IR"]


def test_a_failed_check_is_signed_after_its_unit_was_replaced(cast):
    vehicle, unit, _test = in_service(cast, 1, serial_number="U-1")
    run = cast.submitted(appliance_runs.in_service(cast, vehicle, unit, passed=False))
    unit.serial_number, unit.fitted_on = "U-2", date.today()
    replace_appliance(appliance=unit, actor=cast.operator)
    assert approve(run=run, actor=cast.reviewer).mark == ""
