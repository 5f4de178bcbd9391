"""Unit models and their reports, for any test that needs one."""

from datetime import date
from io import BytesIO

from pypdf import PdfWriter

from thermweb.vehicles.models import CapacityReport, UnitModel
from thermweb.vehicles.unit_models import services


def pdf(width=100):
    writer, output = PdfWriter(), BytesIO()
    writer.add_blank_page(width, 100)
    writer.write(output)
    return output.getvalue()


def levels(*watts):
    return [{"temperature": t, "capacity": float(w)} for t, w in zip((0.0, -10.0, -20.0), watts, strict=True)]


def model(cast, **values):
    values = {"make": "Test unit", "model": "U-1", "refrigerant": "R452A", **values}
    return services.save_unit_model(unit_model=UnitModel(station=cast.station, **values), actor=cast.operator)


def recorded(cast, unit_model, actor=None, **values):
    values = {"number": "M-1", "tested_by": "Another station", "tested_on": date(2024, 5, 6), **values}
    values.setdefault("capacities", levels(9000, 7000, 5000))
    report = CapacityReport(station=cast.station, unit_model=unit_model, **values)
    return services.save_report(report=report, actor=actor or cast.operator, pdf=pdf())


def confirmed(cast, unit_model, **values):
    report = recorded(cast, unit_model, **values)
    return services.confirm_report(report=report, actor=cast.reviewer, seen=services.as_seen(report))
