"""A K test as a case file."""

from typing import Any

from calculations.body import SIDES, Body
from calculations.case import Observed
from calculations.errors import InputError
from calculations.schema import CASE_FORMAT, parse
from calculations.surfaces import allowed_methods
from calculations.text import gettext_noop
from thermweb.runs.models import Run
from thermweb.runs.sheets.calibrations import GAUGE

from ..base import Inputs

TYPED = ("power", "inside_temperature", "outside_temperature")
RIG = ("fan_power", "cable_loss", "fan_flow", "air_speed", "fluid_temperature")
WALL = ("conductivity", "conductivity_justification", "inside_film", "outside_film")
PERIOD = ("steady_start", "steady_end", "calculation_hours")


def _given(run: Run, names: Any) -> dict[str, Any]:
    return {name: value for name in names if (value := getattr(run, name)) not in (None, "")}


def method_of(run: Run) -> str:
    """The one that the operator picked, or else the first that the dimensions allow."""
    body = parse(Body, run.vehicle.body, "body")
    allowed = allowed_methods(body)
    if not allowed and not run.method:
        begun = next((side for side in SIDES if body.means(side) and body.missing(side)), None)
        if begun:
            raise InputError(gettext_noop("is missing"), f"body.{body.missing(begun)}", code="missing")
        raise InputError(
            gettext_noop("must give the inside, a tank's outside, or the maker's areas"), "body", code="missing"
        )
    return run.method or allowed[0]


def measurement_of(run: Run, log: dict[str, Any] | None) -> dict[str, Any]:
    test = {"mode": run.mode, **_given(run, RIG)}
    if log:
        return test | {"log": log | _compartments(run, log["inside"]) | _given(run, PERIOD)}
    return test | _given(run, TYPED) | {"observed": _given(run, Observed.model_fields)}


def case_of(run: Run, inputs: Inputs) -> dict[str, Any]:
    station, channels = run.station, dict(inputs.calibrations.uncertainties)
    gauge = channels.pop(GAUGE, {"standard": 0.0})
    return {
        "format": CASE_FORMAT,
        "method": method_of(run),
        "body": inputs.vehicle.body_with_layers | inputs.calibrations.of_the_gauge,
        "test": measurement_of(run, inputs.log),
        **_given(run, WALL),
        "round_before_classing": station.round_before_classing,
        "uncertainty": {
            "power_share": station.power_uncertainty / 100,
            "inside_temperature": station.temperature_uncertainty,
            "outside_temperature": station.temperature_uncertainty,
            "dimension": station.dimension_uncertainty / 1000,
            "gauge": gauge["standard"],
            "area_share": station.area_uncertainty / 100,
            "conductivity": station.conductivity_uncertainty,
            "channels": channels,
        },
    }


def _compartments(run: Run, inside: list[str]) -> dict[str, Any]:
    count = len(run.vehicle.body.get("compartments", ()))
    places = [[name for name in inside if run.mapping[name].get("compartment") == n + 1] for n in range(count)]
    return {"compartments": places} if count > 1 and any(places) else {}
