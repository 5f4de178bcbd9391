"""Settling what each column of a block holds, for which instrument or point, and in which unit."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from thermweb.common.tabular.cells import is_blank
from thermweb.common.tabular.numbers import UNITS, Figure, figure_in
from thermweb.common.tabular.questions import Questions

from .blocks import Block, refusal, title_of
from .headings import DIFFERENCES, FIGURES, Role, factor_in, heading_of, name_in

MEANINGS = {
    Role.NAME: gettext_lazy("Names of the instruments"),
    Role.REFERENCE: gettext_lazy("The reference's true values"),
    Role.READING: gettext_lazy("The instrument's readings"),
    Role.CORRECTION: gettext_lazy("Corrections: reference − reading"),
    Role.ERROR: gettext_lazy("Errors: reading − reference"),
    Role.DIFFERENCE: gettext_lazy("Differences of reading and reference"),
    Role.UNCERTAINTY: gettext_lazy("Uncertainties"),
    Role.FACTOR: gettext_lazy("Coverage factors"),
    Role.UNUSED: gettext_lazy("Not used"),
}
LEVELS = (Role.REFERENCE, Role.READING)


class Columns:
    """`headings` all have a role. `name` is that of the block's only instrument, if no column names any."""

    def __init__(self, block: Block, kind: str, known: Collection[str], questions: Questions, notes: str) -> None:
        self.block, self.kind, self.questions = block, kind, questions
        self.headings = list(block.headings)
        self.cells = [list(column) for column in zip(*(row.cells for row in block.rows), strict=True)]
        self.figures = [[*filter(None, map(figure_in, column))] for column in self.cells]
        titled = (name_in(title_of(line), known) for line in reversed(block.titles))
        self.name = next(filter(None, titled), "")
        self.titles = [heading_of(title_of(line)) for line in block.titles]
        self._find_names()
        self._place_the_unknown()
        self._place_the_nominal()
        self._part_twins()
        self._name_the_instrument()
        self._find_units()
        stated = factor_in(" ".join(title_of(line) for line in block.titles)) or factor_in(notes)
        for place in self.having(Role.UNCERTAINTY):
            self._set([place], factor=self.headings[place].factor or stated)

    def having(self, *roles: Role | None) -> list[int]:
        return [place for place, heading in enumerate(self.headings) if heading.role in roles]

    def _set(self, places: Iterable[int], **values: object) -> None:
        for place in places:
            self.headings[place] = replace(self.headings[place], **values)  # type: ignore[arg-type]

    def _label(self, places: list[int]) -> str:
        texts = [self.headings[place].text or _("column %(number)d") % {"number": place + 1} for place in places]
        return ", ".join(texts[:3] + ["…"] * (len(texts) > 3))

    def ask(self, topic: str, places: list[int], text: str, choices: dict[str, str]) -> str:
        about = [topic, self.kind, [each.text for each in self.block.headings], places]
        return self.questions.ask(about, text % {"headings": self._label(places)}, choices)

    def ask_role(self, places: list[int], roles: Iterable[Role]) -> None:
        choices = {str(role): str(MEANINGS[role]) for role in roles}
        answer = self.ask(" ".join(choices), places, _("What stands under “%(headings)s”?"), choices)
        self._set(places, role=Role(answer))

    def _find_names(self) -> None:
        """Names need no heading in the first column. Other columns of words are not used."""
        empty = [place for place, cells in enumerate(self.cells) if all(map(is_blank, cells))]
        self._set(empty, role=Role.UNUSED)
        if not self.having(Role.NAME) and not self.figures[0] and 0 not in empty and not self.name:
            first = self.headings[0]
            if first.role != Role.UNUSED:
                self.titles.append(first)
                self._set([0], role=Role.NAME)
        worded = [place for place in self.having(None) if not any(map(str.isdigit, "".join(self.cells[place])))]
        self._set(worded, role=Role.UNUSED)

    def _place_the_unknown(self) -> None:
        """They are points beside a column of names, and instruments beside a column of points."""
        named, unknown = self.having(Role.NAME), self.having(None)
        if self.having(Role.REFERENCE, Role.NOMINAL) and not named and not self.having(*FIGURES):
            wide = [place for place in unknown if self.headings[place].text and self.figures[place]]
            for place in wide:
                self._set([place], channel=self.headings[place].channel or self.headings[place].text, point=None)
        else:
            wide = [place for place in unknown if self.headings[place].point]
        if wide:
            self._place_the_wide(wide)
        for place in self.having(None):
            self._set([place], channel="")
            self.ask_role([place], [role for role in MEANINGS if role != Role.DIFFERENCE])
        if self.having(Role.NAME):
            self._set(range(len(self.headings)), channel="")

    def _place_the_wide(self, places: list[int]) -> None:
        """Their headings do not say what they hold. A title may, and readings lie near their references."""
        titled = [title for title in self.titles if title.role in FIGURES]
        if len({title.role for title in titled}) == 1 and titled[0].role != Role.DIFFERENCE:
            self._set(places, role=titled[0].role)
        elif self.kind == "sensor" and self._near(places):
            self._set(places, role=Role.READING)
        else:
            self.ask_role(places, (Role.CORRECTION, Role.ERROR, Role.READING))
        for title in titled[-1:]:
            self._set((place for place in places if not self.headings[place].unit), unit=title.unit)

    def _near(self, places: list[int]) -> bool:
        """Whether each figure is within 5 K of its point, and some too large to be a correction."""
        levels = self.having(Role.REFERENCE) or self.having(Role.NOMINAL)
        pairs = [
            (figure_in(cell), self.headings[place].point or (figure_in(self.cells[levels[0]][row]) if levels else None))
            for place in places
            for row, cell in enumerate(self.cells[place])
        ]
        both = [(figure.value, level.value) for figure, level in pairs if figure and level]
        return all(abs(figure - level) <= 5 for figure, level in both) and any(abs(level) > 10 for _, level in both)

    def _place_the_nominal(self) -> None:
        """A bath's or a source's setting is the reference, unless one is given. A tape's marks are its readings."""
        points = [heading.point for heading in self.headings if heading.point]
        if _counts([*dict.fromkeys(points)]):
            raise ValidationError(_("The headings 1, 2… are no calibration points. Give each with its unit, as 20 °C."))
        places = self.having(Role.NOMINAL)
        self._set((p for p in places if not self.headings[p].unit and _counts(self.figures[p])), role=Role.UNUSED)
        for place in self.having(Role.NOMINAL):
            reference, reading = self.having(Role.REFERENCE), self.having(Role.READING)
            stated = reading and self.having(Role.CORRECTION, Role.ERROR)
            if stated or (reference and (reading or self.kind != "gauge" or self.having(*DIFFERENCES))):
                self._set([place], role=Role.UNUSED)
            elif self.kind != "gauge" and len(self.having(Role.NOMINAL)) == 1:
                self._set([place], role=Role.REFERENCE)
            elif self.kind == "gauge" and not reading:
                self._set([place], role=Role.READING)
            else:
                self.ask_role([place], (*LEVELS, Role.UNUSED))

    def _part_twins(self) -> None:
        """An uncertainty that follows each instrument or point is that one's. Of other twins, one must go."""
        for role in (Role.UNCERTAINTY, Role.FACTOR):
            if len(places := self.having(role)) > 1:
                for place in places:
                    own, before = self.headings[place], self.headings[place - 1]
                    if not (own.channel or own.point):
                        self._set([place], channel=before.channel, point=before.point)
        for twins in self._twins():
            for place in twins:
                self.ask_role([place], [role for role in MEANINGS if role != Role.DIFFERENCE])
        if left := self._twins():
            text = _("“%(headings)s” hold the same quantity. Use only one of them.")
            raise ValidationError(text % {"headings": self._label(left[0])})
        if not self.having(*FIGURES, Role.UNCERTAINTY) or (self.having(Role.REFERENCE) and not self.having(*FIGURES)):
            raise refusal(self.block.rows[0], _("No heading above names a reading, a correction or an error."))

    def _twins(self) -> list[list[int]]:
        keys = [(each.role, each.channel, each.point and each.point.value) for each in self.headings]
        repeated = [key for key, count in Counter(keys).items() if count > 1 and key[0] != Role.UNUSED]
        return [[place for place, each in enumerate(keys) if each == key] for key in repeated]

    def _name_the_instrument(self) -> None:
        channels = {self.headings[place].channel for place in self.having(*FIGURES)}
        if self.having(Role.NAME) or len(channels - {""}) > 1:
            self.name = ""
        elif self.name or "" in channels or not channels:
            self._set(range(len(self.headings)), channel="")
            first = self.block.rows[0]
            text = _("Which instrument is the table at line %(line)d for?") % {"line": first.number}
            self.name = self.name or self.questions.ask(["name", first], text)

    def _find_units(self) -> None:
        """A column without one is in that of its neighbours, where nothing else would be usual."""
        units = UNITS[self.kind]
        for place in self.having(*LEVELS, *DIFFERENCES, Role.UNCERTAINTY):
            stated = {figure.unit for figure in self.figures[place]} | {self.headings[place].unit}
            if len(stated := stated - {""}) > 1 and stated != {"K", "°C"}:
                raise ValidationError(_("“%(headings)s” has several units.") % {"headings": self._label([place])})
            self._set([place], unit=min(stated, default=""))
            allowed = [*units, *["%"] * (self.kind != "sensor" and self.headings[place].role not in LEVELS)]
            self._require_unit(self.headings[place].unit, allowed, place)
        points = {place: each.point for place, each in enumerate(self.headings) if each.point}
        for place, point in points.items():
            self._require_unit(point.unit, units, place)
        levels, small = self.having(*LEVELS), self.having(*DIFFERENCES, Role.UNCERTAINTY)
        self.level_unit = ""
        if levels or points:
            stated = {self.headings[p].unit for p in levels} | {point.unit for point in points.values()}
            self.level_unit = self._level_unit(stated - {""}, [*levels, *points])
            self._set((place for place in levels if not self.headings[place].unit), unit=self.level_unit)
        for place in small:
            if not self.headings[place].unit:
                self._set([place], unit=self._small_unit([p for p in small if not self.headings[p].unit], small))

    def _require_unit(self, unit: str, allowed: Collection[str], place: int) -> None:
        if unit and unit not in allowed:
            text = _("“%(headings)s” is in %(unit)s, but this kind of instrument takes %(units)s.")
            raise ValidationError(text % {"headings": self._label([place]), "unit": unit, "units": ", ".join(allowed)})

    def _level_unit(self, stated: set[str], places: list[int]) -> str:
        units = UNITS[self.kind]
        if len({units[unit][0] for unit in stated}) > 1:
            raise ValidationError(_("“%(headings)s” has several units.") % {"headings": self._label(places)})
        stated = stated or {title.unit for title in self.titles if title.unit in units and title.unit[-1] != "K"}
        if stated or self.kind == "sensor":
            return min(stated, default="°C")
        return self.ask("level", places, _("In which unit is “%(headings)s”?"), {unit: unit for unit in units})

    def _small_unit(self, places: list[int], small: list[int]) -> str:
        if self.kind == "sensor":
            stated = {self.block.headings[place].unit for place in small} - {"", "°C", "K"}
            if not stated - {self.level_unit}:
                return "°F" if self.level_unit == "°F" else "K"
            choices = ["K", *stated]
        elif not self.level_unit:
            return "%" if self.kind == "meter" else "mm"
        else:
            choices = [self.level_unit, "%" if self.kind == "meter" else "mm"]
        answer = choices[0]
        if len(set(choices)) > 1:
            answer = self.ask("small", places, _("In which unit is “%(headings)s”?"), {each: each for each in choices})
        self._set(places, unit=answer)
        return answer


def _counts(figures: list[Figure]) -> bool:
    """Whether they only number the points: 1, 2, 3, and perhaps from 1 again."""
    texts = [*dict.fromkeys(figure.text + figure.unit for figure in figures)]
    return len(texts) > 1 and texts == [str(number + 1) for number in range(len(texts))]
