"""In-service checks as they are done in a yard, simulated, each with the verdict that the treaty gives it.

Four to six small loggers are started in an office, hung up, left waiting for the appliance, and carried back still
running. Nothing here comes from `calculations`: the table of para 6.2 and the rules for holds are written out again.
"""

from dataclasses import dataclass, field
from datetime import datetime, timedelta

import numpy as np
from scipy.signal import lfilter

STEP = 0.25  # min
CLASSES = {"FRA": 0, "FRB": -10, "FRC": -20, "RRA": 7, "RRB": -10, "CRA": 22, "CRB": 32}
TABLE = {-20: (210, 360), -10: (143, 270), 0: (75, 180)}  # at 15 and 30 °C; linear between, to within a minute
MISHAPS = (
    *("dies", "sticks", "spike", "fault_value", "gap", "clock", "outside_clock", "sun", "fahrenheit"),
    *("cold_day", "cold_body", "cold_front", "fetched_early", "second_try", "door", "spare_logger", "stalls"),
)


@dataclass
class Logger:
    serial: int
    inside: bool
    minutes: np.ndarray
    values: np.ndarray
    unit: str = "°C"
    place: int = 0


@dataclass
class Check:
    """`truth` is True or False for a pass or a failure, and None where the check was not one that the treaty accepts.

    `share` is the time that the appliance took, or that it needed to hold, as a share of the limit or of its own.
    """

    mark: str
    truth: bool | None
    share: float
    start: float
    loggers: list[Logger]
    mishaps: list[str] = field(default_factory=list)
    style: int = 0
    typed: dict = field(default_factory=dict)
    columns: dict = field(default_factory=dict)

    @property
    def files(self):
        return {f"{each.serial}.csv": as_file(each, self.style) for each in self.loggers}

    @property
    def case(self):
        """With nothing typed but the class and the body's age."""
        first, *more = ({"file": name} for name in (f"{each.serial}.csv" for each in self.loggers))
        return {
            "appliance": "in_service",
            "mark": self.mark,
            "built_on": "2019-05-01",
            "log": first | {"more_files": more} | self.columns,
        } | self.typed


def as_file(logger, style, day=datetime(2026, 6, 16, 6)):
    rows = [(day + timedelta(seconds=round(60 * t)), v) for t, v in zip(logger.minutes, logger.values, strict=True)]
    unit = f" [{logger.unit}]" if logger.unit else ""
    if style == 0:
        lines = [f"Serial number: {logger.serial}", f"No.;Time;Temperature{unit}"]
        lines += [f"{n};{t:%d.%m.%Y %H:%M:%S};" + f"{v:.1f}".replace(".", ",") for n, (t, v) in enumerate(rows, 1)]
    elif style == 1:
        lines = [f"Time,Temp{unit},Serial Number"]
        lines += [f"{t},{v:.1f}" + f",{logger.serial}" * (n == 0) for n, (t, v) in enumerate(rows)]
    else:  # no serial number
        lines = [f"Timestamp,Reading{unit}", *(f"{t},{v:.1f}" for t, v in rows)]
    return "\n".join(lines).encode()


def lagged(values, minutes):
    """As a sensor with this time constant follows them."""
    kept = np.exp(-STEP / minutes)
    return values[0] + lfilter([1 - kept], [1, -kept], values - values[0])


def allowed_minutes(target, outside):
    return float(np.interp(outside, (15, 30), TABLE[target]))


class Yard:
    """One check. All times are minutes on the true clock."""

    def __init__(self, seed, mishaps=None, mark=None, share=None):
        self.random = random = np.random.default_rng(seed)
        self.mark = mark or str(random.choice(list(CLASSES), p=[0.22, 0.16, 0.46, 0.03, 0.03, 0.06, 0.04]))
        drawn = [str(each) for each in random.choice(MISHAPS, random.choice(3, p=[0.5, 0.38, 0.12]), replace=False)]
        self.mishaps = drawn if mishaps is None else list(mishaps)
        self.family, self.target = self.mark[0], CLASSES[self.mark]
        if self.family == "C":
            self.mishaps = [each for each in self.mishaps if not each.startswith("cold")]
        self.t = np.arange(0, 1400 if self.family == "F" else 3600, STEP)
        self.hung = random.uniform(45, 90)
        self.start = self.hung + random.uniform(12, 60)
        self.office = random.uniform(19, 26)
        self.share = share or random.uniform(0.55, 1.45)
        self.outside = self._weather()

    def has(self, mishap):
        return mishap in self.mishaps

    def _weather(self):
        u, t = self.random.uniform, self.t
        level = u(-8, 10) if self.family == "C" else u(6, 14) if self.has("cold_day") else u(16.5, 33)
        swing = u(0, 3 if self.family == "F" else 1.5) * np.sin(2 * np.pi * (t / 1440 + u()))
        swing -= np.interp(self.start, t, swing)
        return level + swing + u(0, 0.5) * np.sin(2 * np.pi * (t / u(40, 200) + u()))

    def _air(self):
        """At each place inside, from the front to the rear, and the time at which the appliance is switched off."""
        u, t, since = self.random.uniform, self.t, np.maximum(self.t - self.start, 0)
        ambient = float(np.interp(self.start, t, self.outside))
        body = ambient + u(-1.5, 2) - self.has("cold_body") * u(7, 22)
        count, quick = self.random.choice([2, 3, 4], p=[0.6, 0.3, 0.1]), u(6, 25)
        if self.family == "F":
            took = self.share * allowed_minutes(self.target, ambient)
            floor, part = self.target - u(3, 18), u(0, 0.35)
            left = (self.target - floor) / (ambient - floor)
            slow = (
                took / np.log((1 - part) / max(left - part * np.exp(-took / quick), 1e-3))
                if left < 0.9 - part
                else took
            )
            rear = floor + (body - floor) * (part * np.exp(-since / quick) + (1 - part) * np.exp(-since / slow))
            off = self.start + max(took, took / self.share) + u(15, 90)
            held = self.target - u(2, 4) + u(0, 1) * np.sin(2 * np.pi * t / u(12, 30))
            places = [
                np.maximum(rear - lead * (1 - np.exp(-since / quick)), held)
                for lead in np.linspace(u(0.5, 4), 0, count)
            ]
        else:
            hours = 12 if self.family == "C" else 12 * (30 - self.target) / (ambient - self.target)
            hours = min(hours, 30)
            goal = self.outside.max() + self.target + u(2, 6) if self.family == "C" else self.target - u(2, 5)
            rear = goal + (body - goal) * np.exp(-since / u(20, 50))
            gives_out = self.start + 100 + 60 * hours / self.share
            rear += (self.outside - rear) * (1 - np.exp(-np.maximum(t - gives_out, 0) / u(90, 400)))
            off = self.start + 60 * hours * 1.15 + u(180, 300)
            ahead = (1 - np.exp(-since / quick)) * (1 if self.family == "C" else -1)
            places = [rear + lead * ahead for lead in np.linspace(u(0.5, 2), 0, count)]
        if self.has("cold_front"):
            places[0] = places[0] - u(6, 15) * np.exp(-since / 40)
        for index in range(1, count):  # the air reaches the rear later
            places[index] = np.interp(t - u(0, 5), t, places[index])
        return places, off

    def _disturbed(self, places, off):
        u, t = self.random.uniform, self.t
        if self.has("stalls"):  # and is started again
            at, pause = self.start + u(0.2, 0.6) * (off - self.start), u(60, 120)
            lost = np.clip(t - at, 0, pause) / pause * np.exp(-np.maximum(t - at - pause, 0) / 40)
            places = [each + (self.outside - each) * 0.5 * lost for each in places]
        if self.has("fetched_early"):
            off = self.start + u(0.3, 0.7) * (off - self.start)
        return places, off

    def _truth(self, places, around, off):
        """By faultless loggers at the same places."""
        t, first = self.t, int(np.searchsorted(self.t, self.start))
        outside = np.mean(around, axis=0)
        if self.family != "C" and max(abs(each[first] - outside[first]) for each in places) > 3:
            return None
        inside = np.min(places, axis=0) if self.family == "C" else np.max(places, axis=0)
        met = (inside - outside >= self.target if self.family == "C" else inside <= self.target) & (t >= self.start)
        reached = int(met.argmax()) if met.any() else len(t) - 1
        if self.family == "F":
            means = np.cumsum(outside[first:]) / np.arange(1, len(t) - first + 1)
            late = t[first:] - self.start > np.interp(means, (15, 30), TABLE[self.target])
            last = min(reached, first + int(late.argmax()))
            return None if means[last - first] < 15 else bool(last == reached)
        means = np.cumsum(outside[reached:]) / np.arange(1, len(t) - reached + 1)
        hours = 12 if self.family == "C" else 12 * (30 - self.target) / (np.maximum(means, 15) - self.target)
        enough = t[reached:] - t[reached] >= 60 * hours
        broken = ~met[reached:] & (t[reached:] > t[reached] + 30)
        last = int((enough | broken).argmax())
        return None if self.family == "R" and means[last] < 15 else bool(enough[last])

    def check(self):
        u, t, random = self.random.uniform, self.t, self.random
        places, off = self._disturbed(*self._air())
        running = (t > self.start) & (t < off) if self.family == "F" else t * 0
        around = [self.outside - u(0, 0.5), self.outside + u(0, 0.5) + u(0, 2) * lagged(running * 1.0, 3)]
        lag = u(0.5, 4)
        truth = self._truth([lagged(each, lag) for each in places], around, off)
        if self.has("door"):  # which is not the appliance's fault
            at = self.start + u(0.2, 0.7) * (off - self.start)
            opened = lagged(((t > at) & (t < at + u(3, 8))) * 1.0, 6)
            places = [each + (self.outside - each) * opened * u(0.4, 0.8) for each in places]
        warm = 1 - np.exp(-np.maximum(t - off, 0) / u(30, 200))
        places = [each + (self.outside - each) * warm for each in places]
        fetched = off + (u(0, 40) if self.family == "F" else 0)
        if self.has("second_try") and self.family == "F":
            again = off + 120
            aired, cooled = 1 - np.exp(-np.maximum(t - off, 0) / 15), 1 - np.exp(-np.maximum(t - again, 0) / 45)
            places = [
                each + (self.outside - each) * aired + (self.target - 5 - self.outside) * cooled for each in places
            ]
            fetched = again + 200
        if self.has("sun"):
            at = self.start + u(-20, 100)
            around[random.integers(2)] += u(6, 20) * lagged(((t > at) & (t < at + u(90, 500))) * 1.0, 8)
        airs = [(each, True) for each in places] + [(each, False) for each in around]
        if self.has("spare_logger") and len(airs) < 6:
            airs.append((np.full(len(t), self.office), False))
        interval, step = random.choice([1, 2, 5, 10, 15], p=[0.3, 0.25, 0.3, 0.1, 0.05]), random.choice([0.1, 0.1, 0.5])
        noise, loggers = u(0.02, 0.1), []
        for serial, (air, inside) in zip(random.choice(89_999_999, len(airs)) + 10**7, airs, strict=True):
            away = (t > self.hung + u(0, 6)) & (t < fetched + u(0, 6))
            times = np.arange(u(0, 30), fetched + u(30, 120), interval)
            read = np.interp(times, t, lagged(np.where(away, air, self.office), lag)) + random.normal(
                0, noise, len(times)
            )
            loggers.append(
                Logger(int(serial), inside, times + u(-0.7, 0.7), np.round(read / step) * step, place=len(loggers))
            )
        self._spoil(loggers, len(places), off)
        random.shuffle(loggers)
        return Check(self.mark, truth, self.share, self.start, loggers, self.mishaps, int(random.integers(3)))

    def _spoil(self, loggers, inside, off):
        """What goes wrong with the loggers themselves. The rear one, which decides, is the likeliest."""
        u, random = self.random.uniform, self.random
        for mishap in self.mishaps:
            one = loggers[random.choice([inside - 1, random.integers(inside), random.integers(len(loggers))])]
            at = self.start + u(0.1, 0.9) * (off - self.start)
            row = min(int(np.searchsorted(one.minutes, at)), len(one.minutes) - 1)
            if mishap == "dies":
                one.minutes, one.values = one.minutes[: max(row, 4)], one.values[: max(row, 4)]
            elif mishap == "sticks":
                one.values[row:] = one.values[row]
            elif mishap == "spike":
                one.values[row : row + random.choice([1, 1, 2])] = random.choice([-40, -40, 85, 0])
            elif mishap == "fault_value":
                one.values[row:] = random.choice([-40, 85, 0])
            elif mishap == "gap":
                length = u(30, 150)
                for each in loggers if u() < 0.5 else [one]:
                    kept = (each.minutes < at) | (each.minutes > at + length)
                    each.minutes, each.values = each.minutes[kept], each.values[kept]
            elif mishap in ("clock", "outside_clock"):
                one = loggers[random.integers(inside) if mishap == "clock" else inside + random.integers(2)]
                one.minutes = one.minutes + random.choice([-60, 60, 120, 1440])
            elif mishap == "fahrenheit":
                for each in loggers if u() < 0.7 else [one]:
                    each.values, each.unit = np.round(each.values * 1.8 + 32, 1), ""


def any_check(seed, **options):
    return Yard(seed, **options).check()
