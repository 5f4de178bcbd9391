"""What each register's export holds: the rows of its list page, as searched and filtered there."""

from collections.abc import Callable, Iterable, Iterator
from datetime import date
from itertools import chain
from operator import itemgetter
from typing import Any, cast

from django.db.models import Prefetch, QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from calculations import atp
from calculations.rounding import half_up
from reports.documents.lists import DocumentList
from reports.models import Document, Documents
from thermweb.dispatch.yearly_return import year_asked, yearly_return
from thermweb.renewals.due_list import DueList
from thermweb.runs.kinds.base import kind_named
from thermweb.runs.lists import LISTED, TestList
from thermweb.runs.sheets.draft_figures import of_drafts_in
from thermweb.stations.access import Request
from thermweb.stations.clients.lists import ClientList
from thermweb.stations.instruments.lists import InstrumentList
from thermweb.stations.models import Calibration, Client, Instrument
from thermweb.stations.search import in_batches
from thermweb.vehicles.lists import VehicleList
from thermweb.vehicles.models import Vehicle

Cell = str | float | date | None
Columns = dict[str, Callable[[Any], Cell]]  # by heading
Register = tuple[Iterable[Any], Columns]

ROWS_AT_ONCE = 1000


def _label(model: Any, name: str) -> str:
    field = model._meta.get_field(name)
    return f"{field.verbose_name} ({field.unit})" if getattr(field, "unit", "") else str(field.verbose_name)


def _fields(model: Any, *names: str, of: Callable[[Any], Any] = lambda row: row) -> Columns:
    """Columns that are a model's fields, under their labels. `of` leads from a row to the record, if it has one."""

    def reader(name: str) -> Callable[[Any], Cell]:
        shown = {value: str(label) for value, label in model._meta.get_field(name).choices or ()}

        def read(row: Any) -> Cell:
            value = getattr(of(row), name, None)
            return shown.get(value, value)

        return read

    return {_label(model, name): reader(name) for name in names}


def tests(request: Request) -> Register:
    rows = TestList(request).rows.select_related("vehicle__owner", "author")
    of_drafts = of_drafts_in(rows)
    return rows.only(*LISTED, "inside_area", "outside_area"), {
        _("Test"): lambda run: run.pk,
        _("Vehicle"): lambda run: run.vehicle.equipment_number,
        _("Type"): lambda run: run.vehicle.type_name,
        _("Owner"): lambda run: str(run.vehicle.owner or ""),
        **_fields(rows.model, "status", "tested_on", "method"),
        "Si (m²)": lambda run: None if run.is_draft else run.inside_area,
        "Se (m²)": lambda run: None if run.is_draft else run.outside_area,
        "K (W/m²K)": lambda run: of_drafts.get(run.pk, run.k),
        **_fields(rows.model, "mark", "report_number"),
        _("Author"): lambda run: run.author.name,
        _("Kind of test"): lambda run: str(kind_named(run.kind).title),
    }


def vehicles(request: Request) -> Register:
    return VehicleList(request).rows.select_related("submitter").defer("body", "walls"), {
        **_fields(Vehicle, "registration", "serial_number", "kind", "make", "first_in_service", "tare", "payload"),
        **_fields(Vehicle, "body_number", "body_make", "body_type", "builder", "built_on"),
        _("Owner"): lambda vehicle: str(vehicle.owner or ""),
        _("Submitted by"): lambda vehicle: str(vehicle.submitter or ""),
    }


_IDENTIFIED = Vehicle._base_manager.select_related("owner", "merged_into__owner").defer("body", "walls")


def _vehicle_in(document: Document) -> dict[str, Any]:
    """As the document states it. A test report's is as it is today, since its snapshot is too large to read."""
    if document.content:
        return cast("dict[str, Any]", document.content["vehicle"])
    today = document.vehicle.current
    return {"owner": {"name": str(today.owner or "")}, "serial_number": today.serial_number, "kind": today.kind}


def _k_as_printed(document: Document) -> float | None:
    if document.kind == Document.Kind.OUTSIDE:
        return cast("float | None", document.content["figures"].get("k"))
    k = document.content.get("k") or document.k
    return float(half_up(k, atp.CERTIFICATE_K_PLACES if document.certifies else 3)) if k else None


def documents(request: Request) -> Register:
    rows = cast("Documents", DocumentList(request).rows).for_lists().select_related("run").defer("search")
    rows = rows.prefetch_related(Prefetch("vehicle", _IDENTIFIED))
    kinds = {value: str(label) for value, label in Vehicle.Kind.choices}
    return rows, {
        _("Number"): lambda document: document.known_as,
        **_fields(rows.model, "kind", "equipment_number", "mark"),
        _("Issued on"): lambda document: document.dated,
        **_fields(rows.model, "valid_until", "signer"),
        _("Status"): lambda document: str(document.standing.label),
        _("Reason"): lambda document: document.status_reason,
        _("Number in the register"): str,
        _("Owner"): lambda document: (_vehicle_in(document)["owner"] or {}).get("name"),
        _label(Vehicle, "serial_number"): lambda document: _vehicle_in(document)["serial_number"],
        _label(Vehicle, "kind"): lambda document: kinds.get(_vehicle_in(document)["kind"]),
        "K (W/m²K)": _k_as_printed,
        _("Basis"): lambda document: document.basis_name,
    }


def instruments(request: Request) -> Register:
    def latest(instrument: Instrument) -> Calibration | None:
        return instrument.calibration_on(date.max)

    def correction(instrument: Instrument) -> Cell:
        found = latest(instrument)
        return (str(found.table) if found.points else found.correction) if found else None

    return InstrumentList(request).rows, {
        **_fields(Instrument, "name", "kind", "description"),
        _("Retired"): lambda instrument: _("yes") if instrument.retired else "",
        **_fields(Calibration, "certificate", "laboratory", "calibrated_on", "valid_until", of=latest),
        pgettext("of measurement", "Unit"): lambda instrument: instrument.unit,
        _("Correction"): correction,
        **_fields(Calibration, "uncertainty", "coverage_factor", of=latest),
    }


def clients(request: Request) -> Register:
    return ClientList(request).rows, _fields(Client, "name", "address", "contact")


def table(rows: Iterable[Any], columns: Columns) -> Iterator[list[Cell]]:
    """The headings, then the rows, of which only a few are in memory at a time."""
    yield list(columns)
    for row in in_batches(rows, ROWS_AT_ONCE) if isinstance(rows, QuerySet) else rows:
        yield [read(row) for read in columns.values()]


def due(request: Request) -> Register:
    ids = (listed := DueList(request)).ids()
    parts = (listed.calendar.rows(ids[start : start + ROWS_AT_ONCE]) for start in range(0, len(ids), ROWS_AT_ONCE))
    return chain.from_iterable(parts), {
        **_fields(Vehicle, "registration", "serial_number", "body_number", "kind", of=lambda row: row.vehicle),
        _("Owner"): lambda row: str(row.vehicle.owner or ""),
        _("What is due"): lambda row: row.what,
        _("When"): lambda row: row.on,
        _("Mark"): lambda row: row.document.mark,
        _("Document"): lambda row: row.document.known_as,
    }


def year(request: Request) -> Register:
    found = yearly_return(request.user.station, year_asked(request.GET.get("year", "")))
    lines = [(found.year, title, *line) for title, lines in found.sections() for line in lines]
    return lines, {name: itemgetter(at) for at, name in enumerate((_("Year"), _("Section"), _("What"), _("How many")))}


REGISTERS = {each.__name__: each for each in (tests, vehicles, documents, instruments, clients, due)}
REGISTERS["yearly-return"] = year
