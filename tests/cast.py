"""The fixed cast of the tests, and the steps that most of them begin with."""

from copy import deepcopy
from datetime import date
from io import BytesIO

from django.test import Client
from PIL import Image
from pypdf import PdfReader

from calculations.simulation import simulated_csv
from reports.certification import certificates
from reports.documents.drafts import save_draft
from reports.documents.issuing import approve
from reports.models import Certificate
from thermweb.runs import drafts
from thermweb.runs.logs import services
from thermweb.runs.logs.column_roles import proposed_mapping, set_mapping
from thermweb.runs.review import workflow
from thermweb.stations.models import Person, Role, Station
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.models import Appliance, Vehicle
from thermweb.vehicles.services import client_named, save_appliance, save_vehicle

PASSWORD = "a long test password"

# Si = 2(10·2.2 + 10·2.5 + 2.2·2.5) = 105 m² and Se = 117 m², so the published S is 110.8377 m².
BOX = {
    "shape": "box",
    "inside": {"length": 10, "width": 2.2, "height": 2.5},
    "outside": {"length": 10.2, "width": 2.4, "height": 2.7},
}
FOAM = [{"material": "Polyurethane foam", "thickness": 0.1, "conductivity": None}]
# What a mark needs, beside an owner.
IDENTIFIED = {
    "body_number": "B-1",
    "body_make": "Test body",
    "builder": "Test builder",
    "walls": dict.fromkeys(("roof", "floor", "sides"), FOAM),
}
BOX_AREA = 110.8377
MEANS = {"power": 1000.0, "inside_temperature": 32.5, "outside_temperature": 7.5}
BOX_K = 1000 / (25 * BOX_AREA)


class Cast:
    """A station with one person for each role, a colleague who both operates and reviews, and one with no role."""

    def __init__(self, name="Test station", prefix=""):
        self.station = save_record(record=Station(name=name, country_sign="XX", issues_certificates=True), actor=None)
        self.prefix = prefix
        self.operator = self.person("operator", Role.OPERATOR)
        self.reviewer = self.person("reviewer", Role.REVIEWER)
        self.issuer = self.person("issuer", Role.ISSUER)
        self.administrator = self.person("administrator", Role.ADMINISTRATOR)
        self.colleague = self.person("colleague", Role.OPERATOR, Role.REVIEWER)
        self.reader = self.person("reader")

    def person(self, name, *roles):
        username = self.prefix + name
        person = Person(station=self.station, username=username, name=f"The {name}", email=f"{username}@example.org")
        for role in roles:
            setattr(person, role, True)
        person.set_password(PASSWORD)
        return save_record(record=person, actor=None)

    def vehicle(self, **values):
        owner = values["owner"] if "owner" in values else client_named(name="Test client", actor=self.operator)
        values = {"registration": "BOX-1", "owner": owner, **deepcopy({"body": BOX, **IDENTIFIED}), **values}
        vehicle = Vehicle(station=self.station, **values)
        return save_vehicle(vehicle=vehicle, actor=self.operator)

    def appliance(self, vehicle, **values):
        rated = [
            {"temperature": t, "capacity": watts} for t, watts in ((0.0, 9000.0), (-10.0, 7000.0), (-20.0, 5000.0))
        ]
        values = {"make": "Test unit", "report_number": "M-1", "capacities": rated, **values}
        values = {"adjustable": True, "answered": True, **values}
        return save_appliance(appliance=Appliance(station=self.station, vehicle=vehicle, **values), actor=self.operator)

    def draft(self, vehicle=None, **values):
        run = drafts.start_run(vehicle=vehicle or self.vehicle(), actor=self.operator)
        return drafts.update_run(run=run, actor=self.operator, **{"tested_on": date.today(), **MEANS, **values})

    def logged(self, vehicle=None, content=None, **values):
        """A draft with a simulated log, mapped as proposed."""
        uploads = [("log.csv", content or simulated_csv(conductance=40.0))]
        run = services.attach_logs(run=self.draft(vehicle, **values), actor=self.operator, uploads=uploads)
        recording = services.recording_of(run)
        mapping = proposed_mapping(run, recording)
        return set_mapping(run=run, actor=self.operator, mapping=mapping, recording=recording)

    def submitted(self, run=None, declared=True):
        return workflow.submit(run=run or self.draft(), actor=self.operator, declared=declared)

    def report(self, run=None):
        """`run` is a draft."""
        return approve(run=self.submitted(run), actor=self.reviewer)

    def certificate_draft(self, report=None, vehicle=None, **values):
        report = report or self.report()
        draft = Certificate(
            station=self.station, vehicle=vehicle or report.vehicle, report=report, **{"mark": "IR", **values}
        )
        return save_draft(draft=draft, actor=self.operator)

    def certificate(self, report=None, vehicle=None, **values):
        return certificates.issue(draft=self.certificate_draft(report, vehicle, **values), actor=self.issuer)


def signed_in(person, **options):
    client = Client(**options)
    client.force_login(person, "django.contrib.auth.backends.ModelBackend")
    return client


def pdf_text(content):
    """With each run of white space as one space."""
    return " ".join(" ".join(page.extract_text() for page in PdfReader(BytesIO(content)).pages).split())


def picture(size=(80, 60), kind="PNG", colour="steelblue"):
    output = BytesIO()
    Image.new("RGB", size, colour).save(output, kind)
    return output.getvalue()
