"""The demonstration's trailer of two compartments. All its figures are simulated."""

from datetime import timedelta

from django.utils import timezone

from reports.models import Document
from thermweb.runs import drafts
from thermweb.runs.kinds.multi_temperature.case import KIND, rounded_up
from thermweb.runs.kinds.multi_temperature.services import save_layout
from thermweb.runs.sheets.compose import sheet_of
from thermweb.vehicles.models import UnitModel

from .data import SEMI_TRAILER, TYPED_TRAILER
from .renewal import Staff

TRAILER = SEMI_TRAILER | {
    "registration": "Simulated two-compartment trailer",
    "serial_number": "SIM-0010",
    "body_type": "13.6 m box with a bulkhead",
    "body_number": "B-0010",
}
LAYOUT = {
    "floor": "aluminium",
    "bulkhead_1_kind": "movable transverse",
    "bulkhead_1_position": 3.0,
    "bulkhead_1_end": 10.0,
    "bulkhead_1_thickness": 0.05,
    "compartment_1_class": "C",
    "compartment_1_serial_number": "E-0001",
    "compartment_2_class": "A",
    "compartment_2_serial_number": "E-0002",
}
# In W, at −20, −10 and 0 °C.
HOST = (9600.0, 13200.0, 17400.0)
EVAPORATORS = {"Simulated E80": (8000.0, 10900.0, 14200.0), "Simulated E55": (5500.0, 7400.0, 9600.0)}


def two_compartment_trailer(staff: Staff) -> Document:
    """With an approved K test and an approved layout of classes C and A. Gives the report of the K test."""
    today, trailer = timezone.localdate(), staff.vehicle(TRAILER)
    host = staff.fit(trailer, staff.registered("Simulated MT900", HOST, air_flow=5200.0), "U-0010")
    k_test = staff.run(trailer, tested_on=today - timedelta(6), **TYPED_TRAILER)
    inputs = LAYOUT | rounded_up(sheet_of(k_test).result_data()) | {"appliance": str(host.pk)}
    k_report = staff.approved(k_test)
    for number, (name, capacities) in enumerate(EVAPORATORS.items(), start=1):
        evaporator = staff.registered(name, capacities, use=UnitModel.Use.EVAPORATOR)
        inputs[f"compartment_{number}_evaporator"] = str(evaporator.pk)
    layout = drafts.start_run(vehicle=trailer, actor=staff.operator, kind=KIND, inputs=inputs)
    layout.tested_on, layout.remarks = today - timedelta(5), "The layout and the unit models are simulated."
    staff.approved(save_layout(run=layout, actor=staff.operator))
    return k_report
