"""What each register's export holds: the rows of its list page, as searched and filtered there."""

from collections.abc import Callable, Iterator
from datetime import date
from typing import Any, cast

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from django.utils.translation import pgettext

from reports.documents.lists import DocumentList
from reports.models import Documents
from thermweb.runs.kinds.base import kind_named
from thermweb.runs.lists import LISTED, TestList
from thermweb.runs.sheets.draft_figures import of_drafts_in
from thermweb.stations.access import Request
from thermweb.stations.clients.lists import ClientList
from thermweb.stations.instruments.lists import InstrumentList
from thermweb.stations.models import Calibration, Client, Instrument
from thermweb.vehicles.lists import VehicleList
from thermweb.vehicles.models import Vehicle

Cell = str | float | date | None
Columns = dict[str, Callable[[Any], Cell]]  # by heading
Register = tuple[QuerySet[Any], Columns]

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


def documents(request: Request) -> Register:
    rows = cast("Documents", DocumentList(request).rows).for_lists().defer("content", "search")
    return rows, {
        _("Number"): lambda document: document.known_as,
        **_fields(rows.model, "kind", "equipment_number", "mark"),
        _("Issued on"): lambda document: document.dated,
        **_fields(rows.model, "valid_until", "signer"),
        _("Status"): lambda document: str(document.standing.label),
        _("Reason"): lambda document: document.status_reason,
        _("Number in the register"): str,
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


REGISTERS = {each.__name__: each for each in (tests, vehicles, documents, instruments, clients)}


def table(rows: QuerySet[Any], columns: Columns) -> Iterator[list[Cell]]:
    """The headings, then the rows, of which only a few are in memory at a time."""
    yield list(columns)
    for row in rows.iterator(ROWS_AT_ONCE):
        yield [read(row) for read in columns.values()]
