"""Every route, with who may use it, and a station that has one of everything to use it on."""

from dataclasses import dataclass
from datetime import date

from django.contrib import admin
from django.contrib.auth.tokens import default_token_generator
from django.urls import get_resolver, reverse
from django.utils.http import urlsafe_base64_encode

from calculations.simulation import simulated_csv
from reports.certification import certificates
from reports.certification.inspections import save_with_photographs
from reports.models import Inspection
from tests import multi_runs
from tests.batches.registers import register_import
from tests.cast import picture
from tests.live.feeding import feed
from tests.renewals.visits import visited
from tests.reports.evidence import outside_draft
from tests.vehicles import units
from tests.worksheets.sheets import WALLS, wall_sheet
from thermweb.api.tokens import make_token
from thermweb.dispatch.links import make_link
from thermweb.live.boards import standing_of
from thermweb.runs.drafts import attach_picture
from thermweb.stations.accounts.setup import new_setup_link
from thermweb.stations.instruments.services import Entry, record_calibrations
from thermweb.stations.models import Contact, Mail, Station
from thermweb.stations.records.files import store_file
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.services import client_named

PUBLIC = "anyone, signed in or not"
OPERATOR, REVIEWER, ISSUER, ADMINISTRATOR = ({name} for name in ("operator", "reviewer", "issuer", "administrator"))
EVERYONE = OPERATOR | REVIEWER | ISSUER | ADMINISTRATOR | {"reader"}
PREPARERS, KEEPERS, STAFF = OPERATOR | REVIEWER | ISSUER, OPERATOR | ADMINISTRATOR, REVIEWER | ADMINISTRATOR
# In the name of everything that the station holds, and so in no answer to anyone else.
MARKER = "Private"


@dataclass
class Route:
    """`own` is true where the address names one of the station's records. `post` is who may post, if not `who`."""

    name: str
    url: str
    who: set | str
    method: str = "GET"
    own: bool = False
    post: set | None = None


def declared(patterns=None, prefix=""):
    """The name of every route. One without a name goes by its pattern."""
    for each in get_resolver().url_patterns if patterns is None else patterns:
        if hasattr(each, "url_patterns"):
            yield from declared(each.url_patterns, prefix + (f"{each.namespace}:" if each.namespace else ""))
        else:
            yield prefix + (each.name or str(each.pattern))


def all_routes(cast):
    operator, station = cast.operator, cast.station
    Station.objects.filter(pk=station.pk).update(logo=store_file(station_id=station.pk, content=picture()))
    owner = client_named(name=f"{MARKER} client", actor=operator)
    vehicle = cast.vehicle(registration=f"{MARKER}-1", owner=owner, walls=WALLS)
    appliance, sheet = cast.appliance(vehicle), wall_sheet(cast, vehicle, name=f"{MARKER} sheet")
    dates = {"calibrated_on": date(2026, 1, 1), "valid_until": date(2026, 2, 1)}
    (calibration,) = record_calibrations(
        actor=operator, kind="sensor", entries=[Entry(MARKER, 0, 0.1)], certificate="C", file=("c.pdf", b"c"), **dates
    )
    draft = cast.logged(vehicle, simulated_csv(conductance=40.0, interval=900), method="C")
    attach_picture(run=draft, actor=operator, name="a.png", content=picture())
    waiting, report = cast.submitted(cast.draft(vehicle)), cast.report(cast.draft(vehicle))
    issued, log = cast.certificate(report), draft.logs[0]
    copy = certificates.issue_duplicate(document=issued, actor=cast.issuer)
    inspection = Inspection(station=station, vehicle=vehicle, report=report, inspected_on=date.today(), mark="IR")
    inspection = save_with_photographs(draft=inspection, actor=operator, uploads=[("a.png", picture())])
    unsigned = {
        "certificate": cast.certificate_draft(report),
        "inspection": inspection,
        "outside": outside_draft(cast, vehicle),
    }
    make_token(person=operator, name=MARKER)
    invited = cast.person(f"{MARKER}-invited")
    invitation = [urlsafe_base64_encode(str(invited.pk).encode()), default_token_generator.make_token(invited)]
    found = []

    def add(who, names, *records, method="GET", post=None, args=()):
        for name in names.split():
            url = reverse(name, args=[*(record.pk for record in records), *args])
            found.append(Route(name, url, who, method, bool(records), post))

    add(PUBLIC, "sign-in api-docs api-schema")
    add(PUBLIC, "sign-out", method="POST")
    add(PUBLIC, "setup", args=[new_setup_link(first=False).split("/")[-2]])
    add(PUBLIC, "set-password", args=invitation)
    add(PUBLIC, "verify", args=[issued.token])
    add(
        EVERYONE,
        "rejudged home runs queue vehicles documents drafts instruments clients worksheets tokens change-password",
    )
    add(EVERYONE, "next")
    add(EVERYONE, "logo signing-certificate preferences")
    for register in ("tests", "vehicles", "documents", "instruments", "clients", "due", "yearly-return"):
        add(EVERYONE, "export", args=[register, "csv"])
    add(EVERYONE, "due yearly-return documents-zip second-factor sign-in-code")
    add(PUBLIC, "find-certificate")
    add(ADMINISTRATOR, "remove-second-factor", invited)
    contact = save_record(record=Contact(station=station, client=owner, name=MARKER), actor=operator)
    token = make_link(client=owner, name=MARKER, days=30, actor=operator).split("/")[-2]
    add(KEEPERS, "new-contact new-link", owner)
    add(KEEPERS, "contact", contact)
    add(KEEPERS, "delete-contact", contact, method="POST")
    add(KEEPERS, "withdraw-link", owner.links.get(), method="POST")
    add(PUBLIC, "fleet fleet-zip", args=[token])
    add(PUBLIC, "fleet-pdf", args=[token, issued.pk])
    add(PREPARERS, "sent-to-authority authority-answer authority-refusal", unsigned["certificate"])
    mail = Mail.objects.create(station=station, name=MARKER, address="a@example.org", subject=MARKER, error="550")
    add(KEEPERS, "mail")
    add(KEEPERS, "retry-mail discard-mail", mail, method="POST")
    add(OPERATOR | ADMINISTRATOR, "revoke-token", operator.tokens.get(), method="POST")
    add(OPERATOR | ADMINISTRATOR, "end-token", operator.tokens.get())
    add(ADMINISTRATOR, "station-tokens")

    add(EVERYONE, "rules", post=ADMINISTRATOR)
    add(ADMINISTRATOR, "settings people invite signing")
    add(ADMINISTRATOR, "person", invited)
    add(ADMINISTRATOR, "reset-password", invited, method="POST")
    add(STAFF, "audit")
    add(KEEPERS, "new-client calibrate")
    add(EVERYONE, "client", owner, post=KEEPERS)
    add(KEEPERS, "merge-client", owner)
    add(OPERATOR, "merge-vehicle", vehicle)
    add(OPERATOR, "known-vehicles")
    found.append(Route("search", f"{reverse('search')}?q={MARKER[:-1]}", EVERYONE))
    add(EVERYONE, "instrument", calibration.instrument, post=KEEPERS)
    add(EVERYONE, "calibration-file", calibration)
    add(KEEPERS, "delete-calibration", calibration, method="POST")

    add(OPERATOR, "new-vehicle new-run")
    add(OPERATOR, "dimensions-preview", method="POST")
    add(EVERYONE, "vehicle", vehicle)
    add(OPERATOR, "edit-vehicle dimensions new-appliance", vehicle)
    add(OPERATOR, "delete-vehicle retest", vehicle, method="POST")
    add(OPERATOR, "appliance", appliance)
    add(OPERATOR, "delete-appliance", appliance, method="POST")

    unit_model = units.model(cast, make=MARKER)
    recorded, rated = units.recorded(cast, unit_model, number="M-2"), units.confirmed(cast, unit_model)
    cast.appliance(vehicle, unit_model=unit_model)
    add(EVERYONE, "unit-models")
    add(OPERATOR, "new-unit-model")
    add(EVERYONE, "unit-model", unit_model)
    add(OPERATOR, "edit-unit-model new-capacity-report start-capacity-test", unit_model)
    add(EVERYONE, "capacity-report", recorded, post=REVIEWER)
    add(EVERYONE, "capacity-report capacity-report-pdf", rated)
    add(OPERATOR, "edit-capacity-report", recorded)
    add(OPERATOR, "discard-capacity-report", recorded, method="POST")
    add(REVIEWER, "withdraw-capacity-report", rated)

    for run in (draft, waiting, report.run, cast.draft(vehicle, power=None)):
        add(EVERYONE, "run", run)
    add(EVERYONE, "case-file preview", draft)
    add(EVERYONE, "run-readings", draft, post=OPERATOR)
    add(OPERATOR, "run-vehicle run-dimensions run-test run-mapping run-pictures", draft)
    add(OPERATOR, "choose-method propose-period run-span submit discard", draft, method="POST")
    add(EVERYONE, "run-file", log)
    add(OPERATOR, "log-options", log)
    add(OPERATOR, "remove-file", log, method="POST")
    add(OPERATOR, "recall", waiting, method="POST")
    add(REVIEWER, "approve return", waiting, method="POST")
    add(OPERATOR, "amend", report.run)

    add(EVERYONE, "advice advice-pdf", cast.draft(vehicle, power=2000.0))

    running = cast.draft(vehicle)
    feed(running, simulated_csv(conductance=40.0, hours=9, interval=900))
    standing_of(running)
    for run in (running, draft):
        add(EVERYONE, "live", run)
    add(EVERYONE, "running")
    add(OPERATOR, "end-feeds", running, method="POST")

    layout = multi_runs.layout(cast, cast.vehicle(registration=f"{MARKER}-multi"))
    add(EVERYONE, "run", layout)
    add(OPERATOR, "run-test", layout)
    add(OPERATOR, "run-plan", layout, method="POST")

    add(EVERYONE, "document document-pdf", report)
    add(EVERYONE, "document markings", issued)
    add(EVERYONE, "duplicate-pdf", copy)
    add(REVIEWER, "withdraw", report)
    add(ISSUER, "withdraw duplicate", issued)
    add(PREPARERS, "amend-document", issued)
    add(OPERATOR | ISSUER, "series", report)
    add(PREPARERS, "by-conformity new-inspection new-outside new-earlier renewal", vehicle)
    add(EVERYONE, "entitlement-case", vehicle)
    add(EVERYONE, "photograph", inspection, args=[inspection.pictures[0]["sha256"]])
    add(OPERATOR, "test-appliance", appliance, method="POST", args=["in_service"])
    add(ISSUER, "series-progress", report)
    add(EVERYONE, "series-files", report)
    add(PREPARERS, "new-certificate", vehicle, report)
    for kind, signers in (("certificate", ISSUER), ("inspection", REVIEWER), ("outside", REVIEWER)):
        add(EVERYONE, kind, unsigned[kind], post=signers)
        add(EVERYONE, f"preview-{kind}", unsigned[kind])
        add(PREPARERS, f"edit-{kind}", unsigned[kind])
        add(PREPARERS, f"discard-{kind}", unsigned[kind], method="POST")

    renewal = visited(cast, registration=f"{MARKER}-7", owner=owner.name, seals="defect", seals_note="Torn")
    add(EVERYONE, "jobs")
    add(PUBLIC, "yard-worker")
    add(OPERATOR, "new-job yard")
    add(EVERYONE, "job", renewal.job, post=PREPARERS)
    add(EVERYONE, "job-files", renewal.job)
    add(OPERATOR, "job-logs yard-job yard-add", renewal.job)
    add(PREPARERS, "job-progress job-drafts", renewal.job)
    add(OPERATOR | ISSUER, "mail-job", renewal.job)
    add(EVERYONE, "renewal-record", renewal, post=PREPARERS)
    add(EVERYONE, "notice-of-defects", renewal)
    add(EVERYONE, "renewal-file", renewal, args=["plate"])
    add(OPERATOR, "yard-vehicle", renewal)
    add(OPERATOR, "renewal-logs remove-renewal", renewal, method="POST")

    add(EVERYONE, "api:list_renewals api:list_inspections api:list_earlier_certificates")
    add(OPERATOR, "api:create_renewal", method="POST")
    add(EVERYONE, "api:read_renewal", renewal, post=OPERATOR)
    add(OPERATOR, "api:change_renewal api:submit_renewal", renewal, method="POST")

    previewed, imported = (register_import(cast, MARKER, finish=finish) for finish in (False, True))
    add(EVERYONE, "imports", post=KEEPERS)
    add(EVERYONE, "import", previewed, post=KEEPERS)
    add(EVERYONE, "import import-file", imported)
    add(EVERYONE, "outside", imported.reports.get(), post=REVIEWER)
    add(KEEPERS, "import-run import-discard", imported, method="POST")
    add(REVIEWER, "import-confirm", imported, method="POST")
    add(ADMINISTRATOR, "numbers")

    for kind in ("wall", "exchanger", "condenser"):
        add(OPERATOR, "new-worksheet", args=[kind])
    add(EVERYONE, "worksheet worksheet-pdf worksheet-case", sheet)
    add(OPERATOR, "edit-worksheet", sheet)
    add(OPERATOR, "adopt-conductivity", sheet, draft, method="POST")
    add(OPERATOR, "delete-worksheet", sheet, method="POST")

    add(STAFF, "admin:index admin:jsi18n admin:password_change admin:password_change_done")
    add(STAFF, "admin:logout", method="POST")
    add(STAFF, "admin:app_list", args=["runs"])
    add(REVIEWER, "admin:review", waiting)
    found.append(Route("admin:login", reverse("admin:login"), STAFF))
    for model in admin.site._registry:
        stem, record = (
            f"admin:{model._meta.app_label}_{model._meta.model_name}",
            model.objects.filter(station=station).first(),
        )
        add(STAFF, f"{stem}_changelist")
        add(STAFF, f"{stem}_change {stem}_history", record)
        add(set(), f"{stem}_add")
        add(set(), f"{stem}_delete", record)
        found.append(
            Route("admin:<path:object_id>/", reverse(f"{stem}_change", args=[record.pk])[:-7], STAFF, own=True)
        )

    for method, who, names, records in (
        ("POST", EVERYONE, "calculate", ()),
        ("GET", EVERYONE, "list_vehicles list_tests list_documents", ()),
        ("POST", OPERATOR, "create_vehicle create_test", ()),
        ("GET", EVERYONE, "read_vehicle", (vehicle,)),
        ("PATCH", OPERATOR, "change_vehicle", (vehicle,)),
        ("GET", EVERYONE, "read_test list_logs read_mapping read_result", (draft,)),
        ("PATCH", OPERATOR, "change_test", (draft,)),
        ("POST", OPERATOR, "upload_logs submit_test", (draft,)),
        ("PUT", OPERATOR, "set_mapping set_steady_period", (draft,)),
        ("PATCH", OPERATOR, "change_log", (draft, log)),
        ("DELETE", OPERATOR, "remove_log", (draft, log)),
        ("GET", EVERYONE, "read_document read_pdf", (report,)),
    ):
        add(who, " ".join(f"api:{name}" for name in names.split()), *records, method=method)
    for method, name in (("GET", "read_feed"), ("POST", "append_to_feed"), ("PUT", "replace_feed")):
        add(OPERATOR, f"api:{name}", draft, method=method, args=["fed.csv"])
    add(OPERATOR, "api:keep_piece", draft, method="POST")
    add(OPERATOR, "api:end_feeds", draft, method="DELETE")
    found.append(Route("api-unknown", "/api/v1/nothing", PUBLIC))
    return found
