"""What is expected of a vehicle before its test: its design K, and the load on a cooling coil."""

import math
from typing import Any

from django.utils.translation import gettext as _

from calculations import atp
from calculations.body import Body
from calculations.case import film_resistance
from calculations.errors import InputError
from calculations.rounding import significant
from calculations.schema import parse
from calculations.worksheets.areas import mean_areas
from calculations.worksheets.wall import effective_conductivity
from thermweb.runs.models import Run
from thermweb.vehicles.models import WALL_PARTS, Vehicle

from .models import Worksheet
from .outcomes import outcome

MOST_SHOWN = 5
FIGURES = 4


def designs(vehicle: Vehicle) -> list[dict[str, Any]]:
    """The outcomes of its latest wall worksheets, the newest first."""
    walls = Worksheet.objects.filter(vehicle=vehicle, kind=Worksheet.Kind.WALL).select_related("vehicle")
    return [outcome(each) for each in walls[:MOST_SHOWN]]


def offered_conductivity(result: dict[str, Any], run: Run) -> float:
    """The λ with which this test's method finds the worksheet's thickness from its K, as it is printed."""
    films = film_resistance(run.inside_film, run.outside_film)
    return float(significant(effective_conductivity(result["k"], result["thickness"], films), FIGURES))


def expected_load(vehicle: Vehicle) -> tuple[dict[str, float], str]:
    """The best K and S that are known of it, and a sentence that says where they come from."""
    design = next((each for each in designs(vehicle) if "result" in each), None)
    measured = vehicle.runs.filter(status=Run.Status.APPROVED).order_by("tested_on", "pk").last()
    if measured and measured.k:
        k, source = measured.k, _("K is that of the vehicle's last approved test.")
    elif design:
        k, source = design["result"]["k"], _("K is the design K of the vehicle's wall worksheet.")
    else:
        k, source = (
            atp.K_LIMITS["IN"],
            _("The vehicle has no test and no wall worksheet, so K is the limit of class IN."),
        )
    area: float | None
    if measured and measured.inside_area and measured.outside_area:
        area = math.sqrt(measured.inside_area * measured.outside_area)
    else:
        area = design["result"]["area"] if design else _surface(vehicle, atp.CONDUCTIVITY["C"] / k)
    found = {"load__k": k, "load__mean_area": area}
    return {name: float(significant(value, FIGURES)) for name, value in found.items() if value}, source


def _surface(vehicle: Vehicle, thickness: float) -> float | None:
    try:
        return mean_areas(parse(Body, vehicle.body), dict.fromkeys(WALL_PARTS, thickness))[1]
    except InputError:
        return None
