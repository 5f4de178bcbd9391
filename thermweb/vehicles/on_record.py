"""Typed figures of a body that disagree with what the record knows of it."""

from collections.abc import Iterator, Mapping
from datetime import date
from math import isclose, sqrt
from typing import Any

from django.utils import timezone
from django.utils.translation import gettext_noop

from calculations.body import SIDES, Body
from calculations.checks import Doubt
from calculations.surfaces import known_breakdowns
from calculations.text import Note

from .models import Vehicle
from .signals import compartments_wanted, figures_wanted

Figures = Mapping[str, float | None]

_QUESTIONS = {
    "k": gettext_noop("K is given as %(typed)s W/m²K, but the record has %(known)s W/m²K."),
    "mean_area": gettext_noop("The mean surface S is given as %(typed)s m², but the record has %(known)s m²."),
    "inside_area": gettext_noop("The inside surface Si is given as %(typed)s m², but the record has %(known)s m²."),
}
# K may be rounded to two decimals. Surfaces depend on the method and on what was counted, so by a share‡.
_SAME_K, _SAME_AREA = 0.0051, 0.05
_NEAR_ONE_SIDE = 0.25  # where only the inside or the outside is known


def measured_areas(body: Body) -> Figures:
    """As far as its dimensions or its stated surfaces give them."""
    worked_out = {side: each.area for side, each in known_breakdowns(body).items()}
    inside, outside = (body.surface(side).area or worked_out.get(side) for side in SIDES)
    mean = body.mean_area or (inside and outside and sqrt(inside * outside))
    return {"inside_area": inside, "mean_area": mean, "one_side": inside or outside}


def figures_of(vehicle: Vehicle, body: Body, day: date | None) -> Figures:
    """By its reports, as they stood on that day or else stand today. Without any, by its dimensions."""
    for on in dict.fromkeys(filter(None, (day, timezone.localdate()))):
        answers: Any = figures_wanted.send(Vehicle, vehicle=vehicle, day=on)
        for _receiver, (k, mean_area) in answers:
            if k:
                return {"k": k, "mean_area": mean_area}
    return measured_areas(body)


def compartments_of(vehicle: Vehicle) -> list[str] | None:
    """The class of each, from the front; none where they are not on record. None for a body without bulkheads."""
    answers: Any = compartments_wanted.send(Vehicle, vehicle=vehicle)
    return next((classes for _receiver, classes in answers), None)


def disagreements(typed: Figures, known: Figures, *, only_lower: bool = False) -> Iterator[Doubt]:
    """A question for each, under the figure's name. `only_lower` is for figures that may be given with a margin."""
    for name, text in _QUESTIONS.items():
        roughly = name == "mean_area" and not known.get(name)
        ours, theirs = typed.get(name), known.get("one_side" if roughly else name)
        if ours and theirs and not (only_lower and ours > theirs):
            share = _NEAR_ONE_SIDE if roughly else _SAME_AREA
            if not (isclose(ours, theirs, abs_tol=_SAME_K) if name == "k" else isclose(ours, theirs, rel_tol=share)):
                yield Doubt(name, "", Note(text, {"typed": round(ours, 3), "known": round(theirs, 3)}))
