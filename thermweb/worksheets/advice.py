"""Advice to the builder of a body that has missed its class. It is no part of the report, and is not signed."""

import math
from statistics import fmean, median
from typing import Any

from django.utils.translation import gettext as _

from calculations import atp
from calculations.calculate import power_limits
from calculations.errors import InputError
from calculations.materials import CONDUCTIVITIES
from calculations.validity import INSULANT_CONDUCTIVITY
from calculations.worksheets.shortfall import Shortfall, shortfall
from calculations.worksheets.wall_case import tabulated
from thermweb.common.drawing import svg
from thermweb.common.drawing.charts import Chart, Line
from thermweb.runs.kinds.k_test.sheet import KSheet
from thermweb.runs.logs.positions import position_name
from thermweb.runs.models import K_TEST, Run
from thermweb.stations.access import own
from thermweb.vehicles.models import Vehicle

from .forms.wall import WallForm
from .models import Worksheet
from .outcomes import explained, result_of

FOAM = "Polyurethane foam"
NOTICEABLE = 0.2  # K from the mean of its side
MOST_PLACES, MOST_OTHERS = 3, 200


def _design(run: Run, sheet: KSheet) -> tuple[dict[str, Any], Worksheet | None]:
    """Of the body as it was tested, with the bridges and films of its latest wall worksheet if it has one."""
    walls = Worksheet.objects.filter(vehicle=run.vehicle, kind=Worksheet.Kind.WALL)
    latest = next((each for each in walls[:5] if each.reads_vehicle), None)
    tested = Vehicle(body=sheet.vehicle.body, walls=sheet.vehicle.data()["walls"])
    inputs = latest.inputs if latest else WallForm.example
    return result_of(Worksheet(kind=Worksheet.Kind.WALL, vehicle=tested, inputs=inputs)), latest


def _insulant(sheet: KSheet) -> tuple[str, float]:
    """The thickest layer of the side walls, if it insulates; or else the usual foam."""
    layer = max(sheet.vehicle.walls["sides"], key=lambda each: each.thickness)
    conductivity = layer.conductivity or tabulated(layer.material)
    return (
        (layer.material, conductivity)
        if conductivity and conductivity <= INSULANT_CONDUCTIVITY
        else (FOAM, CONDUCTIVITIES[FOAM])
    )


def _by_design(run: Run, sheet: KSheet, limit: float, *, thin: bool) -> dict[str, Any]:
    """Where the side walls are `thin`, foam on one part alone earns no class."""
    try:
        design, worksheet = _design(run, sheet)
    except InputError as error:
        return {"no_design": explained(error)}
    heat, (material, conductivity) = sheet.result.balance, _insulant(sheet)
    parts = {each["name"]: (each["area"], each["u"]) for each in design["parts"]}
    found: Shortfall = shortfall(parts, heat.power, limit, heat.temperature_difference, conductivity)
    return {
        "design": found,
        "design_k": design["k"],
        "worksheet": worksheet,
        "unexplained_share": 100 * found.unexplained / heat.power,
        "material": material,
        "conductivity": conductivity,
        "rows": [(each, None if thin else _millimetres(each.foam)) for each in found.losses],
        "foam": _millimetres(found.foam),
    }


def _millimetres(metres: float | None) -> int | None:
    return math.ceil(1000 * metres) if metres else None


def _places(sheet: KSheet) -> list[dict[str, Any]]:
    """The sensors of each side that stand out most, the coldest first."""
    found = []
    for side in ("inside", "outside") if sheet.result.log else ():
        assert sheet.result.log
        means = {
            each.name: each.mean for each in sheet.result.log.sensors if each.side == side and each.mean is not None
        }
        mean = fmean(means.values())
        ranked = sorted((value - mean, name) for name, value in means.items())
        cold = [each for each in ranked[:MOST_PLACES] if each[0] <= -NOTICEABLE]
        for departure, name in cold + [each for each in ranked[-MOST_PLACES:] if each[0] >= NOTICEABLE]:
            position = position_name(sheet.positions[name]) if name in sheet.positions else ""
            found.append({"side": side, "name": name, "position": position, "departure": departure})
    return found


def _among_its_type(run: Run, sheet: KSheet) -> dict[str, Any] | None:
    """The station's approved tests of other bodies of its make and type."""
    vehicle, k = sheet.vehicle, sheet.result.k
    same = {"vehicle__body_make__iexact": vehicle.body_make, "vehicle__body_type__iexact": vehicle.body_type}
    tests = (
        own(run, Run).filter(kind=K_TEST, status=Run.Status.APPROVED, **same).exclude(vehicle__in=run.vehicle.all_ids())
    )
    if not (vehicle.body_type and (others := sorted(filter(None, tests.values_list("k", flat=True)[:MOST_OTHERS])))):
        return None
    better = sum(each < k for each in others)
    dots = [(rank + (rank > better), each) for rank, each in enumerate(others, start=1)]
    lines = [
        Line(_("Other bodies"), dots, width=1.2, dots=True),
        Line(_("This body"), [(better + 1, k)], svg.WARM, 2, dots=True),
    ]
    chart = Chart(
        _("K of this type, from the best to the worst, W/m²K"),
        lines,
        height=140,
        x_range=(0, len(others) + 2),
        x_ticks=[(better + 1, str(better + 1))],
        levels=[(atp.K_LIMITS[sheet.missed_class or "IR"], sheet.missed_class or "IR")],
        places=3,
        attributes={"class_": "chart few-words"},
    )
    return {
        "count": len(others),
        "better": better,
        "best": others[0],
        "median": median(others),
        "worst": others[-1],
        "chart": chart,
    }


def advice_for(run: Run, sheet: KSheet) -> dict[str, Any]:
    """For a sheet that has a `missed_class`. A snapshot from before 1.2 has no power limits, so they are worked out."""
    result, sought = sheet.result, sheet.missed_class
    solution = next(each.solution for each in result.methods if each.method == result.method and each.solution)
    limit = (result.power_limits or power_limits(sheet.given, solution, result.balance))[sought or "IR"]
    excess = result.balance.power - limit if limit else None
    walls = result.side_walls
    thin = sought == "IR" and walls.status == "fail"
    return {
        "run": run,
        "sheet": sheet,
        "sought": sought,
        "limit": limit,
        "excess": excess if excess and excess > 0 else None,
        "excess_share": 100 * excess / limit if excess and limit else None,
        "walls_lack": _millimetres(round(atp.WIDE_BODY_SIDE_WALL - (walls.thickness or 0), 6)) if thin else None,
        "walls_unknown": sought == "IR" and not (walls.allow_ir or thin),
        "places": _places(sheet),
        "others": _among_its_type(run, sheet),
        **_by_design(run, sheet, limit or result.balance.power, thin=thin),
    }
