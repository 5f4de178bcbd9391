"""One calculation, from a case to its result. The command, the pages and the API all run this.

>>> case = parse_case({
...     "method": "A",
...     "body": {"mean_area": 252.5},
...     "test": {"power": 1080, "inside_temperature": 32.5, "outside_temperature": 7.5},
... })
>>> round(calculate(case).k, 3)
0.171
"""

from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import Any

from . import __version__, atp
from .balance import Balance, balance
from .case import METHODS, Case
from .checks import Check, Doubt, rig_checks, typed_checks, uncertainty_check, with_interval_rule
from .classes import SideWalls, class_limits, insulation_class, side_walls
from .errors import InputError
from .forecast import Forecast, forecast
from .methods import Solution, Step, power_limit, solve
from .schema import parse
from .steady.analysis import Analysis, LogSummary, analyse
from .steady.recording import Opener, read_recording
from .steady.series import Series
from .surfaces import (
    Breakdown,
    Capacity,
    Surfaces,
    allowed_methods,
    capacity,
    known_breakdowns,
    measured_sides,
    quantities,
)
from .text import Note, gettext_noop
from .uncertainty.budget import Budget, budget, lacking
from .uncertainty.channels import meter_checks, with_standards

PROPOSAL = gettext_noop("The direct solution is a proposal to the ATP working party, not part of the treaty.")
NOT_FOR_TANKS = gettext_noop("Since June 2024 the treaty gives Methods A and D for tanks. This is Method %(method)s.")
ONLY_FOR_TANKS = gettext_noop("The treaty gives Method D for tanks only, and this body is no tank.")
RATIO_GUIDED = gettext_noop("The conductivity is the one that gives the target ratio Se/Si = %(ratio)s.")
UNJUSTIFIED = gettext_noop("A conductivity other than the default needs a written justification.")
BORDERLINE = gettext_noop("K is borderline: the limit of class %(name)s lies within its expanded uncertainty.")
SIDE_WALL_NOTES = {
    "fail": gettext_noop("K is low enough for IR, but the side walls are too thin for a body this wide."),
    "undeclared": gettext_noop("K is low enough for IR, but this wide a body needs a declared side-wall thickness."),
    "unmeasured": gettext_noop("K is low enough for IR, but with side walls this thin IR depends on the body's width."),
    "unknown": gettext_noop("The width is not given, so the side-wall rule for IR was not checked."),
}
WALLS_DISAGREE = gettext_noop(
    "The side walls' thicknesses on record disagree: from %(least)s to %(most)s mm. The least one counts."
)


@dataclass(frozen=True)
class Compared:
    """One of the methods that the data allow; `error` says why it has no solution."""

    method: str
    solution: Solution | None
    insulation_class: str | None
    error: str | None = None


@dataclass(frozen=True)
class Result:
    method: str
    inside_area: float | None
    outside_area: float | None
    mean_area: float
    k: float
    thickness: float | None
    conductivity: float | None
    insulation_class: str | None
    side_walls: SideWalls
    iterations: list[Step]
    balance: Balance
    surfaces: dict[str, Breakdown]
    capacity: Capacity | None
    methods: list[Compared]
    checks: list[Check]
    valid: bool
    uncertainty: Budget | None
    log: LogSummary | None
    notes: list[Note]
    log_warnings: list[str]
    version: str = __version__
    doubts: list[Doubt] = field(default_factory=list)
    power_limits: dict[str, float | None] = field(default_factory=dict)

    def as_dict(self) -> dict[str, Any]:
        """The result as JSON holds it."""
        data = asdict(self)
        data["warnings"] = [*map(str, self.notes), *self.log_warnings]
        if self.uncertainty:
            data["k_uncertainty"] = self.uncertainty.standard
        return data


def parse_case(data: Any) -> Case:
    return parse(Case, data)


def load_series(case: Case, opener: Opener = Path) -> Series | None:
    """The readings of a logged case. `opener` turns a file's name in the case into its path or its bytes."""
    if case.test.log is None:
        return None
    recording = read_recording(case.test.log.files, opener)
    return Series(recording, case.test, tank=case.body.is_tank, compartments=len(case.body.compartments))


def calculate(case: Case, opener: Opener = Path, *, series: Series | None = None) -> Result:
    """Raises `InputError` at the key that makes the case impossible. Pass `series` where it is loaded already."""
    body, test, tank = case.body, case.test, case.body.is_tank
    quantities(body, case.method)  # refuse an incomplete body before a long log is read
    series = series or load_series(case, opener)
    if series:
        analysis = analyse(series)
        heat, checks, notes, doubts = analysis.balance, analysis.checks, analysis.notes, analysis.doubts
        checks = [with_interval_rule(each, case.rules) for each in checks]
        log = _with_a_forecast(case, series, analysis)
        counted = analysis.summary.calculation_start, analysis.summary.steady_end
        notes = [*notes, *series.calibrated.notes(counted)]
        case = with_standards(case, series.calibrated.standards(*counted))
    else:
        assert test.power and test.inside_temperature is not None and test.outside_temperature is not None
        heat = balance(
            test,
            tank=tank,
            exchanger=test.power,
            fans=test.fan_power,
            inside=test.inside_temperature,
            outside=test.outside_temperature,
        )
        checks = typed_checks(heat, test.observed, tank=tank, compartments=len(body.compartments))
        log, notes, doubts = None, [], []

    solution, walls = solve(case, case.method, heat), side_walls(body)
    surfaces = _surfaces(case, solution)
    room = capacity(body, surfaces["inside"]) if "inside" in surfaces else None
    spread = budget(case, heat, solution, log) if case.uncertainty else None
    percent = spread.percent if spread and spread.standard else None
    of_the_rig = meter_checks(case, heat, log) + rig_checks(test, heat, tank=tank, volume=room.volume if room else None)
    unstated = spread.lacks if spread else lacking(case, [])
    checks = [*checks, *of_the_rig, uncertainty_check(heat, percent, tank=tank, lacks=unstated, rules=case.rules)]
    return Result(
        method=case.method,
        inside_area=solution.inside_area,
        outside_area=solution.outside_area,
        mean_area=solution.mean_area,
        k=solution.k,
        thickness=solution.thickness,
        conductivity=solution.conductivity,
        insulation_class=insulation_class(solution.k, walls, rounded=case.round_before_classing),
        side_walls=walls,
        iterations=solution.iterations,
        balance=heat,
        surfaces=surfaces,
        capacity=room,
        methods=_compared(case, solution, heat, walls),
        checks=checks,
        valid=not any(check.status == "fail" for check in checks),
        uncertainty=spread,
        log=_with_the_rig(log, of_the_rig),
        notes=[*_notes(case, solution, walls, spread), *notes],
        log_warnings=series.warnings if series else [],
        doubts=doubts,
        power_limits=power_limits(case, solution, heat),
    )


def power_limits(case: Case, solution: Solution, heat: Balance) -> dict[str, float | None]:
    """For each class, the net power at which K would be on its limit."""
    limits = class_limits(rounded=case.round_before_classing)
    return {name: power_limit(case, solution, heat, k) for name, k in limits.items()}


def _with_a_forecast(case: Case, series: Series, analysis: Analysis) -> LogSummary:
    if series.mode != "heating" or not any(check.status in ("fail", "unchecked") for check in analysis.checks):
        return analysis.summary
    found = forecast(case, series, analysis.balance, analysis.doubts)
    if isinstance(found, Forecast):
        return replace(analysis.summary, forecast=found)
    return replace(analysis.summary, forecast_withheld=found)


def _with_the_rig(log: LogSummary | None, checks: list[Check]) -> LogSummary | None:
    """No waiting cures the fans, the chamber or the meter. A cooled inside may yet get cold enough."""
    failed = [check for check in checks if check.status == "fail" and check.title != atp.COOLING_INSIDE.title]
    if not (failed and log and log.outlook):
        return log
    return replace(log, outlook=replace(log.outlook, earliest=None, incurable=log.outlook.incurable + failed))


def needs_justification(case: Case) -> bool:
    default = case.default_conductivity(case.method)
    return case.conductivity_for(case.method) != default and not case.conductivity_justification.strip()


def _surfaces(case: Case, solution: Solution) -> dict[str, Breakdown]:
    if case.method == "A":
        return known_breakdowns(case.body)
    surfaces = Surfaces(case.body, case.method, quantities(case.body, case.method))
    return {side: surfaces.breakdown(side, solution.thickness or 0.0) for side in ("inside", "outside")}


def _compared(case: Case, own: Solution, heat: Balance, walls: SideWalls) -> list[Compared]:
    compared, allowed = [], allowed_methods(case.body)
    for method in METHODS:
        if method != case.method and method not in allowed:
            continue
        try:
            solution = own if method == case.method else solve(case, method, heat)
        except InputError as error:
            compared.append(Compared(method, None, None, error.message))
        else:
            earned = insulation_class(solution.k, walls, rounded=case.round_before_classing)
            compared.append(Compared(method, solution, earned))
    return compared


def _notes(case: Case, solution: Solution, walls: SideWalls, spread: Budget | None) -> list[Note]:
    notes = []
    if case.method in atp.PROPOSED_METHODS:
        notes.append(Note(PROPOSAL))
    elif case.body.is_tank and case.method not in atp.TANK_METHODS:
        notes.append(Note(NOT_FOR_TANKS, {"method": case.method}))
    elif case.method == "D-inward" and not case.body.is_tank:
        notes.append(Note(ONLY_FOR_TANKS))
    if case.target_ratio:
        notes.append(Note(RATIO_GUIDED, {"ratio": case.target_ratio}))
    elif needs_justification(case):
        notes.append(Note(UNJUSTIFIED))
    by_k_alone = insulation_class(solution.k, SideWalls("narrow"), rounded=case.round_before_classing)
    if by_k_alone == "IR" and walls.status in SIDE_WALL_NOTES:
        notes.append(Note(SIDE_WALL_NOTES[walls.status]))
    if walls.disagree:
        least, most = (round(1000 * pick(walls.evidence.values()), 1) for pick in (min, max))
        notes.append(Note(WALLS_DISAGREE, {"least": least, "most": most}))
    if spread and spread.straddles:
        notes.append(Note(BORDERLINE, {"name": spread.straddles}))
    return notes + (case.body.gauge_notes(*measured_sides(case.body, case.method)) if case.method != "A" else [])
