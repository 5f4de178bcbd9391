"""The first hours of simulated heating tests, to try the forecast on. It shares no code with `calculations`.

Each part of a body is a chain of finite volumes from the inside air to the chamber's. Its timber dries at a rate that
follows the timber's temperature, so the whole is not linear.
"""

from dataclasses import dataclass, field, replace
from datetime import datetime

import numpy as np
from scipy.linalg import expm

from calculations.calculate import calculate, parse_case
from calculations.logs.table import Channel, Log
from calculations.steady.recording import combine
from calculations.steady.series import Series

HOUR, STEP = 3600.0, 10.0
START = datetime(2026, 3, 16, 8)
# Conductivity in W/m·K, and heat capacity in J/m³K.
GRP, STEEL, PLYWOOD, OAK = (0.3, 1.8e6), (50.0, 3.7e6), (0.13, 9e5), (0.17, 1.4e6)
CONCRETE, BRICK = (1.6, 2.1e6), (0.6, 1.4e6)
HEATERS = ("regulated", "hand-set", "power-limited", "thermostat")
TROUBLES = ("none", "late log", "early log", "gap", "door", "stored outside", "cold chamber")
MASSES = ("lining", "slab", "ballast", "outer leaf")
FAMILIES = ("heavy", "warm or cold walls", "mid-test", "weather", "counters")


@dataclass
class Body:
    """`parts` has the area and the layers of each part, from the inside out; the first is the floor.

    `bridges` is in W/K, `air` in J/K with the fans, and `films` in W/m²K. `load` holds the heat capacity and the time
    constant of what stands inside, such as rails and a bulkhead.
    """

    area: float
    parts: list
    bridges: float
    air: float
    films: tuple
    load: tuple

    @property
    def conductance(self):
        films = sum(1 / film for film in self.films)
        return self.bridges + sum(a / (films + sum(d / k for (k, _), d in layers)) for a, layers in self.parts)


def any_body(random, harsh):
    between = random.uniform
    length, width, height = between(2.5, 13.5), between(1.6, 2.5), between(1.5, 2.7)
    floor, sides = length * width, 2 * height * (length + width)
    foam = (between(0.021, 0.034), between(4.5e4, 9e4))
    skin = (GRP, between(0.0015, 0.004)) if random.random() < 0.6 else (STEEL, between(0.0005, 0.0012))
    lining = [(PLYWOOD, between(0.004, 0.012))] if random.random() < 0.3 else []
    deck = (PLYWOOD if random.random() < 0.7 else OAK, between(0.012, 0.04 if harsh else 0.027))
    core = between(0.06, 0.14)
    under = [(PLYWOOD, between(0.006, 0.018))] if random.random() < 0.6 else [skin]
    wall, members, studs = between(0.04, 0.13), between(0, 0.18 if harsh else 0.1), between(0, 0.03) * harsh
    cover = between(0.005, 0.02)
    parts = [
        (floor * (1 - members), [skin, deck, (foam, core), *under]),
        (floor * members, [skin, deck, (OAK if random.random() < 0.5 else PLYWOOD, core), *under]),
        (sides * (1 - studs), [skin, *lining, (foam, wall), skin]),
        # Timber that lies within the foam takes the longest: up to a day.
        (sides * studs, [skin, (foam, cover), (OAK, wall / 2), (foam, wall / 2 - cover + 0.002), skin]),
        (floor, [skin, (foam, wall * between(1, 1.5)), skin]),
    ]
    area = 2 * floor + sides
    air = 1200 * floor * height + between(100, 1200) * area
    load = (between(0, 2000) * area + 1, between(0.1, 1.5) * HOUR)
    return Body(area, parts, between(0.01, 0.12) * area, air, (between(7, 25), between(8, 25)), load)


def _made_heavy(random, body, mass):
    """With masonry inside or outside the foam, a concrete floor, or ballast that holds 15 to 100 h of the heat loss."""
    between, parts = random.uniform, list(body.parts)
    if mass == "ballast":
        capacity = between(15, 100) * HOUR * body.conductance
        return replace(body, load=(capacity, capacity / (body.conductance * np.exp(between(0, 3)))))
    masonry = (CONCRETE if mass == "slab" or random.random() < 0.5 else BRICK, between(0.05, 0.2))
    area, layers = parts[index := 0 if mass == "slab" else 2]
    parts[index] = area, [*layers, masonry] if mass == "outer leaf" else [masonry, *layers]
    return replace(body, parts=parts)


@dataclass(frozen=True)
class Setting:
    """What sets a trial apart from an ordinary one.

    `mass` is one of `MASSES`. The walls begin `walls` kelvins warmer than the air. The log begins `begins` hours after
    the heating, or before it if that is negative. Outdoors the air goes `swing` kelvins up and down each day and fronts
    move it by about `drift` kelvins; at noon the sun makes the walls' surroundings `sun` kelvins warmer than the
    sensors show. `counter` is the step of a counter in Wh, and it is read every `counted_every` seconds.
    """

    mass: str | None = None
    walls: float = 0.0
    begins: float = 0.0
    swing: float = 0.0
    drift: float = 0.0
    sun: float = 0.0
    counter: int | None = None
    counted_every: float | None = None

    @property
    def outdoors(self):
        return bool(self.swing or self.drift)


def _weather(random, t, setting):
    """The air as the sensors read it, and what the sun adds for the walls."""
    day = 2 * np.pi * (t / (24 * HOUR) + random.random())
    periods = np.exp(random.uniform(np.log(30), np.log(200), 4)) * HOUR
    fronts = np.sin(2 * np.pi * (t[:, None] / periods + random.random(4))).sum(axis=1) / np.sqrt(2)
    air = random.uniform(2, 12) + setting.swing * np.sin(day) + setting.drift * fronts
    return air, setting.sun * np.maximum(np.sin(day + 0.6), 0)


def _stepper(body, heater_lag):
    """The matrix that takes the state one step on, and the cell of the floor's deck.

    The air is cell 0, the heater's element 1 and the load 2. The last entries of the state are the inputs: the
    heater's power, other heat given to the air, the heat that drying takes, and the chamber's temperature.
    """
    element = 0.3 * body.air
    capacities = [body.air, element, body.load[0]]
    links, outer = [(0, 1, element / heater_lag), (0, 2, body.load[0] / body.load[1])], [(0, body.bridges)]
    for area, layers in body.parts:
        last, resistance = 0, 1 / body.films[0]
        for (conductivity, capacity), thickness in layers:
            cells = int(np.clip(thickness // 0.012, 1, 6))
            for _ in range(cells):
                half = thickness / cells / conductivity / 2
                capacities.append((area + 1e-6) * capacity * thickness / cells)
                links.append((last, len(capacities) - 1, area / (resistance + half)))
                last, resistance = len(capacities) - 1, half
        outer.append((last, area / (resistance + 1 / body.films[1])))
    count, deck = len(capacities), 4
    flows = np.zeros((count + 4, count + 4))
    for one, other, conductance in [*links, *((cell, count + 3, each) for cell, each in outer)]:
        flows[[one, other], [one, other]] -= conductance
        flows[[one, other], [other, one]] += conductance
    flows[[1, 0, deck], [count, count + 1, count + 2]] = 1, 1, -1
    flows[:count] /= np.array(capacities)[:, None]
    flows[count:] = 0
    return expm(flows * STEP), deck


def _chamber(random, t, first):
    between = random.uniform
    goal = between(7, 8)
    air = goal + (first - goal) * np.exp(-np.maximum(t, 0) / (between(0.2, 1.5) * HOUR))
    cycling = between(0, 0.25) * np.sin(2 * np.pi * (t / between(600, 4000) + random.random()))
    drift = between(0, 0.3) * np.sin(2 * np.pi * (t / (between(8, 30) * HOUR) + random.random()))
    return air + cycling + drift


class Heater:
    """Gives the power for each step. The operator of a hand-set one boosts, turns down, and corrects now and then."""

    def __init__(self, random, kind, needed, harsh):
        between = random.uniform
        self.random, self.kind, self.goal = random, kind, between(32, 33)
        self.rating = needed * (between(1.25, 1.7) if kind == "power-limited" else between(1.8 if harsh else 2.5, 4.5))
        self.gain, self.reset, self.band = needed * between(0.2, 0.8), between(900, 3600), between(0.1, 0.4)
        self.dial, self.looks = needed * between(0.85, 1.15), list(np.cumsum(between(1.5, 6, 12)) * HOUR)
        self.held, self.on, self.boosting = 0.0, True, random.random() < 0.8 or not harsh

    def __call__(self, now, air):
        error = self.goal - air
        if self.kind == "thermostat":
            self.on = error > (-self.band if self.on else self.band)
            return self.rating * self.on
        if self.kind == "hand-set":
            self.boosting &= error > 0
            if self.looks and now > self.looks[0]:
                self.dial *= 1 + min(max(error / 25, -0.15), 0.15) * self.random.uniform(0.3, 1)
                del self.looks[0]
            return self.rating if self.boosting else self.dial
        demand = self.held + self.gain * error
        if 0 < demand < self.rating:
            self.held += self.gain * error * STEP / self.reset
        return min(max(demand, 0.0), self.rating)


@dataclass
class Trial:
    """A test as its logger saw it. `seconds` count from when the heater was switched on.

    Where a `Setting` has the log begin later, they count from its first reading.
    """

    heater: str
    trouble: str
    k: float
    area: float
    fans: float
    seconds: np.ndarray
    columns: dict
    test: dict = field(default_factory=dict)

    def case(self, **changes):
        meter = {"energy": ["E"]} if "E" in self.columns else {"power": [n for n in self.columns if n[0] == "P"]}
        sides = {side: [n for n in self.columns if n[:2] == key] for side, key in (("inside", "Ti"), ("outside", "Te"))}
        log = {"file": "log", **sides, **meter, **self.test.get("log", {})}
        test = {"fan_power": self.fans, **self.test, "log": log}
        return parse_case({"method": "A", "body": {"mean_area": self.area}, "test": test} | changes)

    def series(self, hours, case=None):
        case, rows = case or self.case(), self.seconds <= hours * HOUR
        units = {"T": "°C", "P": "W", "E": "Wh"}
        channels = tuple(Channel(name, units[name[0]], values[rows]) for name, values in self.columns.items())
        log = Log(self.seconds[rows] - self.seconds[0], START, channels)
        return Series(combine(case.test.log.files, [log]), case.test, tank=False, compartments=0)

    def result(self, hours, **changes):
        case = self.case(**changes)
        return calculate(case, series=self.series(hours, case))


def _run(random, body, kind, trouble, t, harsh, setting):
    """The inside air, the chamber's and the heater's power at each of `t`, and the fans' power."""
    between, steady = random.uniform, 25 * body.conductance
    hall, fans = between(10, 26), between(0.02, 0.15) * steady
    outside = _chamber(random, t, 7.5 if trouble == "cold chamber" else hall)
    sun = np.zeros(len(t))
    if setting.outdoors:
        outside, sun = _weather(random, t, setting)
        hall = outside[t <= 0].mean()
    stepper, deck = _stepper(body, between(20, 240))
    heater = Heater(random, kind, steady - fans, harsh)
    mains = 1 + between(0, 0.01) * np.sin(2 * np.pi * (t / between(2000, 30000) + random.random()))
    # At 30 °C the water would take this power at first, and be gone with this time constant.
    latent, drying = steady * between(0, 0.08) * (random.random() < 0.7), between(2, 14 if harsh else 6) * HOUR
    opened = between(2, 7) * HOUR if trouble == "door" else np.inf
    shut, draught = opened + between(60, 300), between(3, 10) * body.conductance

    state = np.full(len(stepper), hall + (between(-10, 8) if trouble == "stored outside" else 0.0))
    state[:2] = (state[0] + hall) / 2
    state[2:] += setting.walls
    inside, watts, wet = np.empty(len(t)), np.zeros(len(t)), 1.0
    for row, now in enumerate(t.tolist()):
        inside[row] = air = float(state[0])
        if now >= 0:
            watts[row] = heater(now, air) * mains[row]
        rate = wet * 1.06 ** (float(state[deck]) - 30) * (now >= 0)
        wet -= rate * STEP / drying
        lost = draught * (air - outside[row]) if opened <= now < shut else 0.0
        state[-4:] = watts[row], fans - lost, latent * rate, outside[row] + sun[row]
        state = stepper @ state
    return inside, outside, watts, fans


def any_trial(seed, *, harsh=False, hours=12, heater=None, trouble=None, interval=None, setting=None):
    """An ordinary trial has a regulated or a hand-set heater, and is logged at least every 5 minutes.

    A `harsh` one has more timber, which dries more slowly, any heater and any interval. Half of those have a trouble.
    """
    random, setting = np.random.default_rng([seed, 17]), setting or Setting()
    between, body = random.uniform, any_body(random, harsh)
    if setting.mass:
        body = _made_heavy(random, body, setting.mass)
    heater = heater or str(random.choice(HEATERS if harsh else HEATERS[:2]))
    trouble = trouble or (str(random.choice(TROUBLES[1:])) if harsh and random.random() < 0.5 else "none")
    interval = interval or float(random.choice([10, 30, 60, 60, 120, 300] + [300, 600, 900] * harsh))
    first = -900 * random.integers(2, 20) if trouble == "early log" else setting.begins * HOUR
    late = max(first, 0)
    t = np.arange(min(first, -48 * HOUR * setting.outdoors), late + hours * HOUR + STEP, STEP)
    inside, outside, watts, fans = _run(random, body, heater, trouble, t, harsh, setting)

    rows = np.arange(np.searchsorted(t, first), len(t), round(interval / STEP))
    if trouble == "late log":
        rows = rows[t[rows] >= between(0.5, 3) * HOUR]
    elif trouble == "gap":
        since = t[rows] - between(0.5, 5) * HOUR
        rows = rows[(since < 0) | (since > between(0.3, 1) * HOUR)]
    columns, digits, noise, lag = {}, random.choice([1, 2, 2]), between(0.005, 0.05), random.integers(1, 10)
    for name, air in (("Ti", inside), ("Te", outside)):
        sheathed = np.convolve(np.pad(air, (lag - 1, 0), "edge"), np.ones(lag) / lag, "valid")[rows]
        places = between(-0.6, 0.6, 12)
        for number, place in enumerate(places - places.mean(), start=1):
            columns[f"{name}{number}"] = (sheathed + place + random.normal(0, noise, len(rows))).round(digits)
    if random.random() < 0.25 or (heater == "thermostat" and interval > 10) or setting.counter:
        grain = setting.counter or random.choice([1, 1, 10])
        columns["E"] = (between(0, 1e5) + (np.cumsum(watts) - watts)[rows] * STEP / HOUR) // grain * grain
        columns["E"][(t[rows] - first) % (setting.counted_every or STEP) > 0] = np.nan
    else:
        columns["P"] = (watts[rows] * random.normal(1, between(0.001, 0.008), len(rows))).round(1)
    return Trial(heater, trouble, body.conductance / body.area, body.area, fans, t[rows] - late, columns)


def any_of(family, seed, hours):
    """A trial of one of `FAMILIES`, and the traits that it has within its family."""
    random = np.random.default_rng([seed, 18])
    between, interval = random.uniform, None

    def one(*choices):
        return choices[random.integers(len(choices))]

    walls = {"warm": between(5, 20), "cold": -between(5, 15)}
    if family == "heavy":
        starts = {name: {"walls": kelvins} for name, kelvins in walls.items()} | {
            "level": {},
            "cooling down": {"walls": walls["warm"], "begins": -random.integers(2, 21)},
            "begun late": {"begins": random.integers(2, 17)},
        }
        traits = [one(*MASSES), one(*starts)]
        setting = Setting(mass=traits[0], **starts[traits[1]])
    elif family == "warm or cold walls":
        traits = [one(*walls)]
        setting = Setting(walls=walls[traits[0]])
    elif family == "mid-test":
        setting = Setting(begins=random.integers(2, 17))
        traits = ["under 6 h late" if setting.begins < 6 else "later"]
    elif family == "weather":
        traits = [one("daily swing", "drift", "sunny"), one(None, None, None, *MASSES[1::2])]
        swing = between(0, 0.5) if traits[0] == "drift" else between(1, 6)
        sun = swing * between(0.2, 1) * (traits[0] == "sunny")
        setting = Setting(mass=traits[1], swing=swing, drift=between(1, 4), sun=sun)
        traits[1] = "heavy" if traits[1] else "light"
    else:
        step, every, interval = one(
            (1, HOUR, HOUR), (10, HOUR, 60), (100, HOUR / 2, HOUR / 2), (100, 60, 60), (1000, 60, 60)
        )
        traits = [f"{step} Wh every {every / 60:.0f} min"]
        setting = Setting(counter=step, counted_every=every)
    heater = one(*HEATERS[:3]) if family == "heavy" else None
    return any_trial(seed, hours=hours, heater=heater, interval=interval, setting=setting), traits
