"""A station driven at random through its services. THERMWEB_TEST_HISTORIES sets how many histories are tried."""

import csv
import os
from contextlib import ExitStack, suppress
from datetime import datetime, timedelta
from unittest.mock import patch

import pytest
from django.db import transaction
from django.urls import reverse
from django.utils import timezone
from hypothesis import HealthCheck, Phase, event, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule, run_state_machine_as_test

from calculations.errors import InputError
from reports.certification import certificates, inspections, outside
from reports.documents import drafts, issuing
from reports.evidence import standing
from reports.evidence.history import history_of
from reports.models import Certificate, Document, Inspection, Outside
from tests import appliance_runs
from tests.api.caller import Caller
from tests.cast import Cast, signed_in
from tests.reports.evidence import SOUND, ago, outside_draft
from thermweb.common.errors import RefusalError
from thermweb.operations.integrity import breaks
from thermweb.overview.merging import merge_vehicles
from thermweb.runs.drafts import discard, update_run
from thermweb.runs.models import Run
from thermweb.runs.review import workflow
from thermweb.stations.instruments.entries import Entry
from thermweb.stations.instruments.services import record_calibrations
from thermweb.stations.records.files import content_of, sha256
from thermweb.vehicles import services
from thermweb.vehicles.models import Appliance, Vehicle

HISTORIES = int(os.environ.get("THERMWEB_TEST_HISTORIES", "0"))
PICK = st.integers(0, 11)
POWER = st.sampled_from([1000.0, 1000.0, 1080.0, 1300.0, 2200.0])  # K is 0.36, 0.39, 0.47 and 0.79


def pick(rows, number):
    """The newest is the likeliest."""
    rows = list(rows.order_by("-pk"))
    if not rows:
        raise RefusalError("there is none")
    return rows[number % len(rows)]


def step(**arguments):
    """A rule that a service may refuse. Then it leaves nothing behind."""

    def decorate(function):
        def attempt(self, **values):
            with suppress(RefusalError, InputError), transaction.atomic():
                function(self, **values)
                event(f"done: {function.__name__}")

        attempt.__name__ = function.__name__
        return rule(**arguments)(attempt)

    return decorate


class Station(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.undo, self.ahead, self.hashes, self.hands, self.count = ExitStack(), timedelta(), {}, {}, 0
        clock = type("Clock", (datetime,), {"now": classmethod(lambda cls, tz=None: datetime.now(tz) + self.ahead)})
        self.undo.enter_context(patch("django.utils.timezone.datetime", clock))
        self.undo.enter_context(transaction.atomic())
        self.cast = Cast()

    def teardown(self):
        try:
            assert not list(breaks(self.cast.station))
        finally:
            transaction.set_rollback(True)
            self.undo.close()

    def numbered(self, stem):
        self.count += 1
        return f"{stem}-{self.count}"

    @initialize()
    def a_certified_type(self):
        vehicle = self.cast.vehicle(registration="REF-0", built_on=ago(1))
        self.cast.appliance(vehicle, serial_number="U-0")
        (calibration,) = self.calibrated(0.0)
        self.meter, self.first = calibration.instrument_id, self.cast.report(self.cast.draft(vehicle))
        self.cast.certificate(self.first, mark="FRC")
        self.cast.certificate(self.first, self.another_unit(), mark="FRC", declared=True)

    def calibrated(self, correction, uncertainty=0.5):
        dates = {"calibrated_on": ago(2), "valid_until": ago(-30)}
        entries = [Entry("Meter", correction, uncertainty)]
        return record_calibrations(actor=self.cast.operator, kind="meter", entries=entries, certificate="C", **dates)

    def another_unit(self):
        copy = services.copy_of(self.first.vehicle, registration=self.numbered("UNIT"), built_on=timezone.localdate())
        return services.save_vehicle(vehicle=copy, actor=self.cast.operator, copied_from=self.first.vehicle.current)

    def submit(self, run, who, review):
        actor = getattr(self.cast, who)
        run = update_run(run=run, actor=actor, remarks=self.numbered("Remark"))
        self.hands[run.pk] = {actor.name, self.cast.operator.name} | self.hands.get(run.amends_id, set())
        answers = dict.fromkeys((each.id for each in workflow.compose(run).questions), "As it was then")
        run = workflow.submit(run=run, actor=actor, declared=True, answers=answers)
        if review:
            issuing.approve(run=run, actor=self.cast.reviewer)

    WHO = st.sampled_from(["operator", "colleague"])

    @step()
    def add_a_unit(self):
        self.another_unit()

    @step(n=PICK, power=POWER, who=WHO, review=st.booleans())
    def test_k(self, n, power, who, review):
        values = {"power": power, "tested_on": timezone.localdate(), "instruments": {"power": [self.meter]}}
        self.submit(self.cast.draft(pick(Vehicle.objects, n), **values), who, review)

    @step(n=PICK, kind=st.sampled_from(["in_service", "efficiency"]), passed=st.booleans(), review=st.booleans())
    def test_a_unit(self, n, kind, passed, review):
        unit = pick(Appliance.objects, n)
        run = getattr(appliance_runs, kind)(
            self.cast, unit.vehicle, unit, passed=passed, tested_on=timezone.localdate()
        )
        self.submit(run, "operator", review)

    @step(n=PICK, who=st.sampled_from(["reviewer", "colleague"]))
    def approve(self, n, who):
        issuing.approve(run=pick(Run.objects.filter(status="submitted"), n), actor=getattr(self.cast, who))

    @step(n=PICK, power=POWER, who=WHO, then=st.sampled_from(["approve", "wait", "discard"]))
    def amend_a_test(self, n, power, who, then):
        run = workflow.amend(
            run=pick(Run.objects.filter(status="approved"), n), actor=self.cast.operator, reason="Slip"
        )
        run = update_run(run=run, actor=self.cast.operator, power=power)
        if then == "discard":
            discard(run=run, actor=self.cast.operator)
        else:
            self.submit(run, who, then == "approve")

    @step(n=PICK, mark=st.sampled_from(["IR", "IR", "IN", ""]), years=st.sampled_from([1, 3]), sign=st.booleans())
    def inspect(self, n, mark, years, sign):
        vehicle = pick(Vehicle.objects, n)
        report = Document.objects.of(vehicle).k_tests().in_force().first() or drafts.revision_in_force(self.fresh_first)
        values = {"mark": mark, "years": years, "inspected_on": timezone.localdate(), "report": report, **SOUND}
        draft = Inspection(station=self.cast.station, vehicle=vehicle, **values)
        draft = drafts.save_draft(draft=draft, actor=self.cast.operator)
        if sign:
            inspections.issue(draft=draft, actor=self.cast.reviewer)

    @property
    def fresh_first(self):
        return Document.objects.get(pk=self.first.pk)

    @step(n=PICK, k=st.sampled_from([0.3, 0.5]), years_ago=st.integers(0, 1), sign=st.booleans())
    def record_an_outside_test(self, n, k, years_ago, sign):
        on, mark = timezone.localdate() - timedelta(200 * years_ago), "IR" if k < 0.4 else "IN"
        draft = outside_draft(self.cast, pick(Vehicle.objects, n), mark=mark, on=on, k=k, number=self.numbered("X"))
        if sign:
            outside.issue(draft=draft, actor=self.cast.reviewer)

    @step(n=PICK, mark=st.sampled_from(["FRC", "FRC", "FRA", "IR", "IN", "FNA"]), sign=st.booleans())
    def certify(self, n, mark, sign):
        vehicle = pick(Vehicle.objects, n)
        report = Document.objects.of(vehicle).reports().in_force().first() or self.fresh_first
        draft = self.cast.certificate_draft(report, vehicle, mark=mark, declared=True)
        if sign:
            self.issue(draft)

    def issue(self, draft):
        if isinstance(draft, Certificate):
            assert certificates.issue(draft=draft, actor=self.cast.issuer).standing == "valid"
        else:
            (outside if isinstance(draft, Outside) else inspections).issue(draft=draft, actor=self.cast.reviewer)

    @step(n=PICK, model=st.sampled_from([Certificate, Inspection, Outside]))
    def sign_a_draft(self, n, model):
        self.issue(pick(model.objects.filter(document=None), n))

    @step(n=PICK)
    def amend_a_document(self, n):
        document = pick(Document.objects.in_force().filter(kind__in=("certificate", "inspection")), n)
        self.issue(drafts.amend(document=document, actor=self.cast.operator, reason="Slip"))

    @step(n=PICK)
    def withdraw(self, n):
        document = pick(Document.objects.in_force(), n)
        actor = self.cast.issuer if document.kind == "certificate" else self.cast.reviewer

        def withdrawn():
            issuing.withdraw(document=document, actor=actor, reason="Wrong")

        foreseen = {each.pk for each in standing.flagged_by(withdrawn, document)}
        sound = [each.pk for each in standing.running(document) if not each.flagged]
        withdrawn()
        assert foreseen == {each.pk for each in Document.objects.filter(pk__in=sound) if each.flagged}

    @step(n=PICK, how=st.sampled_from(["correct", "replace", "remove", "add"]))
    def change_a_unit(self, n, how):
        if how == "add":
            self.cast.appliance(
                pick(Vehicle.objects, n), serial_number=self.numbered("U"), fitted_on=timezone.localdate()
            )
            return
        unit, before = pick(Appliance.objects, n), self.standings()
        unit.serial_number = self.numbered("U")
        unit.fitted_on = timezone.localdate() if how == "replace" else unit.fitted_on
        getattr(services, f"{how}_appliance")(appliance=unit, actor=self.cast.operator)
        assert how != "correct" or self.standings() == before

    @step(n=PICK, ticked=st.booleans())
    def tick_bulkheads(self, n, ticked):
        vehicle = pick(Vehicle.objects, n)
        vehicle.multi_temperature = ticked
        services.save_vehicle(vehicle=vehicle, actor=self.cast.operator)

    @step(uncertainty=st.sampled_from([0.3, 0.5, 4.0]))
    def correct_a_calibration(self, uncertainty):
        self.calibrated(0.0, uncertainty)

    @step(n=PICK, other=PICK)
    def merge(self, n, other):
        pair = {"survivor": pick(Vehicle.objects, n), "duplicate": pick(Vehicle.objects, other)}
        merge_vehicles(**pair, actor=self.cast.operator, reason="One body")

    @step(days=st.sampled_from([1, 40, 400, 1100]))
    def let_time_pass(self, days):
        self.ahead += timedelta(days)

    def standings(self):
        return {each.pk: each.standing for each in Document.objects.all()}

    @invariant()
    def no_certificate_stands_that_the_rule_would_refuse(self):
        for each in Document.objects.filter(kind="certificate"):
            if each.standing == "valid":
                found = [history_of(each.vehicle).judge(mark) for mark in each.mark.split()]
                assert all(mark.allowed and mark.valid_until >= each.valid_until for mark in found), each

    @invariant()
    def all_views_agree_and_every_page_opens(self):
        """The lists are read first, since a document's own page would mend a stale flag."""
        reader, said = signed_in(self.cast.administrator), self.standings()
        listed = Caller(self.cast.reader).get("/documents?page_size=100")["items"]
        assert {each["id"]: each["standing"] for each in listed} == said
        exported = list(csv.DictReader(reader.get("/export/documents.csv").getvalue().decode("utf-8-sig").splitlines()))
        assert [row["Status"] for row in exported] == [each.label for each in said.values()]
        flagged = reader.get("/documents/?status=undermined").context["page"]
        assert {each.pk for each in flagged if not each.expired} == {pk for pk in said if said[pk] == "flagged"}
        for page, name in (("/", "reports"), ("/documents/", "page")):
            assert all(each.standing == said[each.pk] for each in reader.get(page).context[name])
        for document in Document.objects.all():
            page = reader.get(document.get_absolute_url())
            assert page.context["document"].standing == said[document.pk]
            assert said[document.pk] != "flagged" or page.context["why_flagged"]
            if document.kind == "certificate":
                assert bool(reader.get(reverse("verify", args=[document.token])).context["warnings"]) == (
                    said[document.pk] != "valid"
                )
        unsigned = [
            each for model in (Certificate, Inspection, Outside) for each in model.objects.filter(document=None)
        ]
        waiting = [*Run.objects.filter(status="submitted"), *unsigned]
        assert len(reader.get("/review/").context["waiting"]) == len(waiting)
        for record in (*Vehicle.objects.all(), *waiting, *Run.objects.order_by("-updated_at")[:2]):
            assert reader.get(record.get_absolute_url()).status_code == 200, record

    @invariant()
    def nobody_has_signed_their_own_work_and_no_byte_has_changed(self):
        for document in Document.objects.all():
            assert document.signer not in self.hands.get(document.run_id, ())
            assert self.hashes.setdefault(document.pk, digest := sha256(content_of(document))) == digest


@pytest.mark.long
def test_whatever_a_station_does(db):
    options = {
        "deadline": None,
        "database": None,
        "suppress_health_check": list(HealthCheck),
        "phases": [Phase.generate],
    }
    size = {
        "max_examples": HISTORIES or 4,
        "stateful_step_count": 25 if HISTORIES else 10,
        "derandomize": not HISTORIES,
    }
    run_state_machine_as_test(Station, settings=settings(**options, **size))
