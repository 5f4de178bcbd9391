"""The later procedures in the simulated yard, with the same loggers and mishaps. Their rules are written out again."""

from dataclasses import replace

import numpy as np

from calculations.case import LogFile
from calculations.steady.recording import read_recording
from tests.simulator.yard import CLASSES, Yard

F_MARKS = ("FRA", "FRB", "FRC")


class Idling(Yard):
    """The unit cools at speed. At idle it keeps its class for `90 / share` minutes or so."""

    def __init__(self, seed, mishaps=None, mark=None, share=None):
        super().__init__(seed, mishaps, mark or F_MARKS[seed % 3], share)

    def _air(self):
        u, t = self.random.uniform, self.t
        body, cooling = float(np.interp(self.start, t, self.outside)) - self.has("cold_body") * u(7, 22), u(70, 240)
        self.idle, below = self.start + cooling + u(5, 40), u(1.2, 4)
        floor = self.target - below - u(3, 12)
        left = (self.target - below - floor) / max(body - floor, self.target - floor + 1)
        cooled = floor + (body - floor) * np.exp(np.maximum(t - self.start, 0) * np.log(left) / cooling)
        air = np.maximum(cooled, self.target - below + u(0, 0.8) * np.sin(2 * np.pi * t / u(12, 30)))
        lasts, gives, slowly = 90 / self.share**2, below + u(2, 12), u(25, 90)
        begins = self.idle + max(lasts + slowly * np.log(1 - below / gives), 0)
        air = air + gives * (1 - np.exp(-np.maximum(t - begins, 0) / slowly))
        spread = u(0.2, 2) * (1 - np.exp(-np.maximum(t - self.start, 0) / 20))
        return [air + spread * each for each in np.linspace(-1, 1, self.random.choice([2, 2, 3]))], self.idle + u(
            93, 120
        )

    def _truth(self, places, around, off):
        held = (self.t >= self.idle) & (self.t <= self.idle + 90)
        inside = np.mean(places, axis=0)[held]
        valid = np.mean(around, axis=0)[held].mean() >= 15 and inside[0] <= self.target
        return bool(inside.max() <= self.target) if valid else None

    def check(self):
        found = super().check()
        first = min(each.minutes[0] for each in found.loggers)
        return replace(found, typed={"procedure": "engine_driven", "hold_start": 60 * float(round(self.idle) - first)})


class Compartments(Yard):
    """Two or three, with two loggers in each. The operator says where each hung. `share` is the slowest one's."""

    def __init__(self, seed, mishaps=None, share=None, marks=None, reverses=None):
        super().__init__(seed, mishaps, "FRC", share)
        self.marks = marks or [("FRC", "FRC"), ("FRC", "FRA"), ("FRC", "FRB", "FRC"), ("FRC", "FRC")][seed % 4]
        self.reverses = [None, True, True, False][seed // 4 % 4] if reverses is None else reverses
        self.reverses = self.reverses if set(self.marks) == {"FRC"} else None

    def _air(self):
        u, t, slowest, share = self.random.uniform, self.t, self.random.integers(len(self.marks)), self.share
        places, ends = [], []
        for number, mark in enumerate(self.marks):
            self.target, self.share = CLASSES[mark], share if number == slowest else u(0.55, min(share, 0.95) + 0.01)
            own, off = super()._air()
            places, ends = [*places, own[0], own[-1]], [*ends, off]
        self.share, self.pulled_down, off = share, places, max(ends)
        if self.reverses is not None:
            turn, warm = u(70, 110), u(-1.5, 1.5) if self.reverses else u(-12, -5)
            for number in range(len(places)):
                since = t - off - turn * (number // 2 % 2)
                warmed = 1 - np.exp(-np.clip(since, 0, turn) / u(6, 12))
                warmed *= np.exp(-np.maximum(since - turn, 0) / u(6, 12))
                places = [*places[:number], places[number] + (warm - places[number]) * warmed, *places[number + 1 :]]
            off += 2 * turn
        return places, off

    def _truth(self, places, around, off):
        each_one = []
        for number, mark in enumerate(self.marks):
            self.target = CLASSES[mark]
            each_one.append(super()._truth(places[2 * number : 2 * number + 2], around, off))
        return None if None in each_one else all(each_one) and self.reverses is not False

    def check(self):
        found = replace(super().check(), style=0)
        tracks = read_recording([LogFile(file=name) for name in found.files], found.files.__getitem__).tracks
        names = {found.loggers[track.file].place: name for name, track in tracks.items() if "Temperature" in name}
        places = [[names[2 * number], names[2 * number + 1]] for number in range(len(self.marks))]
        typed = {"procedure": "multi_compartment", "classes": [mark[2] for mark in self.marks]}
        return replace(found, typed=typed | {"reversible": self.reverses is not None}, columns={"compartments": places})


PROCEDURES = {"general": Yard, "engine_driven": Idling, "multi_compartment": Compartments}
