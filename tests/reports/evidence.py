"""Short ways to give a vehicle a history."""

from datetime import date

from reports.certification import inspections, outside
from reports.documents.drafts import save_draft
from reports.evidence.history import history_of
from reports.evidence.standing import checked
from reports.models import Document, Inspection, Outside
from tests.cast import BOX_AREA
from thermweb.stations.records.files import store_file

PDF = b"%PDF-1.4 a simulated report\n%%EOF"
SOUND = dict.fromkeys(Inspection.STATES, "Sound")


def ago(years):
    return date(date.today().year - years, date.today().month, 1)


def outside_draft(cast, vehicle, finding="k_test", mark="IR", on=None, unit=None, **values):
    values = {"k": 0.36, "mean_area": BOX_AREA, "number": f"{finding} {on}", **values}
    draft = Outside(station=cast.station, vehicle=vehicle, finding=finding, mark=mark, tested_by="Elsewhere", **values)
    draft.tested_on, draft.appliance = on or date.today(), str(unit.pk) if unit else ""
    draft.file = store_file(station_id=cast.station.pk, content=PDF)
    return save_draft(draft=draft, actor=cast.operator)


def found(cast, vehicle, *args, **values):
    """A confirmed outside report."""
    return outside.issue(draft=outside_draft(cast, vehicle, *args, **values), actor=cast.reviewer)


def inspection_draft(cast, vehicle, mark="IR", **values):
    draft = Inspection(station=cast.station, vehicle=vehicle, mark=mark, inspected_on=date.today(), **SOUND, **values)
    return save_draft(draft=draft, actor=cast.operator)


def inspected(cast, vehicle, mark="IR", **values):
    return inspections.issue(draft=inspection_draft(cast, vehicle, mark, **values), actor=cast.reviewer)


def in_service(cast, years, **appliance):
    """A trailer of this age, with its K test and a unit that met 3.2.6 when new."""
    vehicle = cast.vehicle(built_on=ago(years))
    return vehicle, cast.appliance(vehicle, **appliance), found(cast, vehicle, on=ago(years))


def best(vehicle):
    return history_of(vehicle).found.best


def is_flagged(document):
    return checked(Document.objects.get(pk=document.pk)).flagged
