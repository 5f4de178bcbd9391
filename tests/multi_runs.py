"""Unit models, and drafts of a multi-temperature layout."""

from datetime import date

from thermweb.runs.drafts import start_run
from thermweb.runs.kinds.multi_temperature.services import save_layout
from thermweb.stations.records.saving import save_record
from thermweb.vehicles.models import Appliance, CapacityReport, UnitModel
from thermweb.vehicles.services import save_appliance

# Just above those of the cast's box and its typed test, so that the finding counts after that test.
K, MEAN_AREA = 0.37, 111.0


def unit_model(cast, name, at_minus_20, *, status="confirmed", levels=(-20.0, -10.0, 0.0), **values):
    """Its capacity rises by 4 % for each kelvin."""
    model = UnitModel(station=cast.station, make="Test make", model=name, refrigerant="R452A", **values)
    report = CapacityReport(
        station=cast.station,
        unit_model=save_record(record=model, actor=cast.operator),
        number=f"M-{name}",
        tested_by="Test laboratory",
        tested_on=date(2020, 1, 15),
        capacities=[{"temperature": t, "capacity": at_minus_20 * (100 + 4 * (t + 20)) / 100} for t in levels],
        status=status,
        confirmer=cast.reviewer if status == "confirmed" else None,
    )
    save_record(record=report, actor=cast.operator)
    return model


def fit_host(cast, vehicle, at_minus_20=8000, fitted_on=None, **values):
    model = unit_model(cast, "Host", at_minus_20, **values)
    names = {"make": model.make, "model": model.model, "refrigerant": model.refrigerant, "serial_number": "H-1"}
    appliance = Appliance(
        station=cast.station,
        vehicle=vehicle,
        unit_model=model,
        fitted_on=fitted_on,
        adjustable=True,
        answered=True,
        **names,
    )
    return save_appliance(appliance=appliance, actor=cast.operator)


def layout(cast, vehicle, *, passed=True, tested_on=None):
    """Fits a host unit. Compartments C and A, with a bulkhead that moves from 3 to 7 m: the cast's box is 10 m long."""
    tested_on = tested_on or date.today()
    host = fit_host(cast, vehicle, fitted_on=tested_on)
    front = unit_model(cast, "Front", 6000 if passed else 3000, use="evaporator")
    rear = unit_model(cast, "Rear", 4000, use="evaporator")
    run = start_run(vehicle=vehicle, actor=cast.operator, kind="multi_temperature")
    run.tested_on = tested_on
    run.inputs = {
        "k": K,
        "mean_area": MEAN_AREA,
        "floor": "grp",
        "appliance": str(host.pk),
        "bulkhead_1_kind": "movable transverse",
        "bulkhead_1_position": 3.0,
        "bulkhead_1_end": 7.0,
        "bulkhead_1_thickness": 0.05,
        "compartment_1_class": "C",
        "compartment_1_evaporator": str(front.pk),
        "compartment_1_serial_number": "E-1",
        "compartment_2_class": "A",
        "compartment_2_evaporator": str(rear.pk),
        "compartment_2_serial_number": "E-2",
    }
    saved = save_layout(run=run, actor=cast.operator)
    vehicle.refresh_from_db()
    return saved
