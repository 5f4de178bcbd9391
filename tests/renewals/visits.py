"""Simulated visits to a yard, and a simulated fleet."""

from datetime import date, datetime, time, timedelta

from django.core.files.uploadedfile import SimpleUploadedFile
from django.utils.datastructures import MultiValueDict

from calculations.validity import expiry
from reports.models import Inspection
from tests.batches.registers import imported
from tests.calculations.test_yard import QUICK, pulled_down
from tests.cast import picture
from tests.reports.evidence import is_flagged
from tests.simulator.yard import as_file
from thermweb.renewals import workflow
from thermweb.renewals.jobs import start_job
from thermweb.renewals.models import Job
from thermweb.renewals.visit import VisitForm

TODAY = date.today()
ISSUED = TODAY - timedelta(6 * 365 - 30)
ENDS, RENEWED = expiry(ISSUED, 6), expiry(TODAY, 3)
NEW = {
    "registration": "XX-NF 1",
    "serial_number": "SIM-1",
    "built_on": (ISSUED - timedelta(9)).isoformat(),
    "owner": "Fleet client",
    "unit_make": "Demo unit",
    "unit_serial_number": "U1",
    "earlier-number": "XX-21-1",
    "earlier-tested_by": "Other authority",
    "earlier-mark": "FRC",
    "earlier-k": "0,37",
    "earlier-tested_on": ISSUED.isoformat(),
    "earlier-ends_on": f"{ENDS:%m.%Y}",
}
SOUND = dict.fromkeys(Inspection.STATES, "sound") | {"outcome": "same", "place": "The yard"}


def logs(took=QUICK, stem="", first_serial=100):
    """Four small loggers' files of today."""
    loggers = pulled_down(took).loggers
    for number, each in enumerate(loggers):
        each.serial = first_serial + number
    return [(f"{stem}{each.serial}.csv", as_file(each, 0, datetime.combine(TODAY, time(0)))) for each in loggers]


def uploads(**files):
    return {name: [SimpleUploadedFile(*each) for each in listed] for name, listed in files.items() if listed}


def files_of(took=QUICK, scan=True, **more):
    shots = {
        f"{name}_picture": [("a.png", picture(colour=colour))] for name, colour in (("plate", "red"), ("marks", "blue"))
    }
    return uploads(**shots | {"logs": took and logs(took), "earlier-scan": scan and [("scan.png", picture())]} | more)


def form_for(cast, renewal=None, files=None, actor=None, **typed):
    """As its page shows it, with these changes."""
    options = {"actor": actor or cast.operator, "renewal": renewal}
    shown = {each.name: each.value() for each in VisitForm(**options) if each.value() not in (None, False)}
    return VisitForm(shown | typed, MultiValueDict(files or {}), **options)


def saved(form):
    assert form.is_valid(), form.errors
    return form.store()


def visited(cast, files=None, **typed):
    return saved(form_for(cast, files=files or files_of(), **NEW | SOUND | typed))


def submitted(cast, **typed):
    return workflow.submit(renewal=visited(cast, **typed), actor=cast.operator)


def signer(cast):
    cast.reviewer.is_issuer = True
    cast.reviewer.save()
    return cast.reviewer


def signed(cast, renewal):
    renewal = workflow.sign(renewal=renewal, actor=signer(cast), seen=renewal.fingerprint)
    assert not (renewal.certificate and is_flagged(renewal.certificate.document))
    return renewal


def fleet_list(count):
    """One type report for all, which is older than they are."""
    headings = (
        "Registration;VIN;Owner;Vehicle type;Date built;Type report;Test date;Station;K;Mark;Unit make;Unit model;"
    )
    rows = [
        f"XX-NF {n};SIM{n:014};Fleet client;Semi-trailer;{ISSUED:%m.%Y};T-41;{ISSUED - timedelta(500)};"
        f"Other station;0,37;FRC;Demo unit;Simulated 500;U{n};XX-21-{n};{ISSUED};{ENDS:%m-%Y}"
        for n in range(101, 101 + count)
    ]
    return "\n".join([f"{headings}Unit serial;Certificate no.;Issued on;Valid until", *rows]).encode()


def fleet(cast, count):
    vehicles = [each.vehicle for each in imported(cast, fleet_list(count)).reports.order_by("pk")]
    job = Job(station=cast.station, client=vehicles[0].owner, place="The yard")
    return start_job(job=job, vehicles=vehicles, actor=cast.operator)
