"""The demonstration's unit models, a trailer that is renewed after six years, and a fleet. All are simulated."""

from collections import deque
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import Any

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils import timezone
from django.utils.datastructures import MultiValueDict

from calculations.appliances.simulation import pull_down_csv
from calculations.validity import expiry
from reports.certification import certificates, inspections
from reports.certification.renewal import IN_SERVICE, start_test
from reports.documents.drafts import save_draft
from reports.documents.issuing import approve
from reports.models import Certificate, Document, Inspection
from thermweb.batches.register_import import services as importing
from thermweb.renewals import workflow as renewing
from thermweb.renewals.jobs import start_job
from thermweb.renewals.models import Job
from thermweb.renewals.visit import VisitForm
from thermweb.runs import drafts
from thermweb.runs.logs import services
from thermweb.runs.logs.column_roles import proposed_mapping, set_mapping
from thermweb.runs.models import Run
from thermweb.runs.review import workflow
from thermweb.stations.models import Person
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.appliances.forms import FROM_THE_MODEL
from thermweb.vehicles.models import Appliance, CapacityReport, UnitModel, Vehicle
from thermweb.vehicles.services import client_named, save_appliance, save_vehicle

from . import data, pictures

AGE = timedelta(6 * 365 - 20)


@dataclass(frozen=True)
class Staff:
    """The reviewer issues certificates too."""

    operator: Person
    reviewer: Person

    def vehicle(self, values: dict[str, Any]) -> Vehicle:
        owner = client_named(name="Demo client", actor=self.operator)
        return save_vehicle(vehicle=Vehicle(station=self.operator.station, owner=owner, **values), actor=self.operator)

    def run(self, vehicle: Vehicle, **values: Any) -> Run:
        run = drafts.start_run(vehicle=vehicle, actor=self.operator)
        return drafts.update_run(run=run, actor=self.operator, **values)

    def approved(self, run: Run) -> Document:
        return approve(run=workflow.submit(run=run, actor=self.operator, declared=True), actor=self.reviewer)

    def certify(self, report: Document) -> Document:
        draft = Certificate(station=report.station, vehicle=report.vehicle, report=report, mark="FRC")
        return certificates.issue(draft=save_draft(draft=draft, actor=self.operator), actor=self.reviewer)

    def registered(self, name: str, capacities: tuple[float, ...], **values: Any) -> UnitModel:
        """`capacities` are in W, at −20, −10 and 0 °C."""
        model = UnitModel(station=self.operator.station, make="Demo unit", model=name, refrigerant="R452A", **values)
        report = CapacityReport(
            station=model.station,
            unit_model=save_record(record=model, actor=self.operator),
            number=f"SIMULATED-{name.split()[-1]}",
            tested_by="Demo laboratory",
            tested_on=timezone.localdate() - AGE - timedelta(100),
            capacities=[
                {"temperature": t, "capacity": w} for t, w in zip((-20.0, -10.0, 0.0), capacities, strict=True)
            ],
        )
        save_record(record=report, actor=self.operator)
        report.status, report.confirmer = CapacityReport.Status.CONFIRMED, self.reviewer
        save_record(record=report, actor=self.reviewer)
        return model

    def fit(self, vehicle: Vehicle, model: UnitModel, serial_number: str) -> Appliance:
        unit = Appliance(station=vehicle.station, vehicle=vehicle, unit_model=model, serial_number=serial_number)
        for name in FROM_THE_MODEL:
            setattr(unit, name, getattr(model, name))
        unit.adjustable = unit.answered = True
        return save_appliance(appliance=unit, actor=self.operator)


def renewed_trailer(staff: Staff, model: UnitModel) -> Document:
    """Its K test when new, then an inspection, a pull-down and the certificate that they give."""
    operator, day = staff.operator, timezone.localdate() - timedelta(2)
    trailer = staff.vehicle(data.OLD_TRAILER | {"built_on": day - AGE, "first_in_service": day - AGE + timedelta(14)})
    unit = staff.fit(trailer, model, "U-0020")
    when_new = staff.approved(staff.run(trailer, tested_on=day - AGE + timedelta(7), **data.TYPED_TRAILER))

    states = dict.fromkeys(Inspection.STATES, "Sound")
    inspection = Inspection(station=trailer.station, vehicle=trailer, report=when_new, inspected_on=day, **states)
    inspection.mark, inspection.inspected_by, inspection.remarks = "IR", operator.name, "A simulated inspection."
    drawing = [("simulated-trailer.png", pictures.trailer())]
    inspection = inspections.save_with_photographs(draft=inspection, actor=operator, uploads=drawing)
    inspected = inspections.issue(draft=inspection, actor=staff.reviewer)

    check = start_test(appliance=unit, kind=IN_SERVICE, actor=operator)
    check = drafts.update_run(run=check, actor=operator, remarks="The pull-down is simulated.")
    log = [("simulated-pull-down.csv", pull_down_csv(start=datetime.combine(day, time(8))))]
    check = services.attach_logs(run=check, actor=operator, uploads=log)
    recording = services.recording_of(check)
    staff.approved(
        set_mapping(run=check, actor=operator, mapping=proposed_mapping(check, recording), recording=recording)
    )
    return staff.certify(inspected)


def fleet_in_hand(staff: Staff) -> Job:
    """Six trailers from their owner's list: one signed, two submitted, one to be repaired, one inspected, one due."""
    operator, today = staff.operator, timezone.localdate()
    issued = today - timedelta(6 * 365 - 40)
    rows = [
        f"DEMO-F {n};SIMULATED-F{n};Demo fleet;semi-trailer;{issued - timedelta(9)};0.37;FRC;Demo unit;Simulated 500;"
        f"U-01{n};SIMULATED-C{n};Demo authority;{issued};{expiry(issued, 6)}"
        for n in range(1, 7)
    ]
    headings = "Registration;VIN;Owner;Vehicle type;Built;K;Mark;Unit make;Unit model;Unit serial;Certificate no.;"
    listed = "\n".join([f"{headings}Authority;Issued on;Valid until", *rows]).encode()
    source = importing.upload(station=operator.station, actor=operator, name="simulated-fleet.csv", content=listed)
    deque(importing.carry_out(source=source, actor=operator), maxlen=0)
    vehicles = [each.vehicle for each in source.reports.order_by("pk")]
    job = Job(station=operator.station, client=vehicles[0].owner, place="Demo yard", order_reference="DEMO-7")
    renewals = list(start_job(job=job, vehicles=vehicles, actor=operator).renewals.all())
    for number, renewal in enumerate(renewals[:5]):
        found = dict.fromkeys(Inspection.STATES, "sound") | {"outcome": "same", "place": job.place}
        shown = ["plate", "marks"]
        if number == 3:
            found |= {"seals": "defect", "seals_note": "Torn at the left door", "outcome": "repair"}
            shown.append("seals")
        files = {f"{name}_picture": [SimpleUploadedFile("simulated.png", pictures.trailer())] for name in shown}
        start = datetime.combine(today - timedelta(1), time(6 + number))
        files["logs"] = [SimpleUploadedFile("simulated-pull-down.csv", pull_down_csv(start=start))] * (number < 3)
        form = VisitForm(found | {"inspected_on": start.date()}, MultiValueDict(files), actor=operator, renewal=renewal)
        assert form.is_valid(), form.errors
        renewal = form.store()
        if number < 3:
            renewal = renewing.submit(renewal=renewal, actor=operator)
        if number == 0:
            renewing.sign(renewal=renewal, actor=staff.reviewer, seen=renewal.fingerprint)
    return job
