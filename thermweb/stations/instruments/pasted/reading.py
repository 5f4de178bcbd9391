"""From pasted text to each instrument's corrections, with an account of how the text was understood."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from thermweb.common.i18n.numbers import plain
from thermweb.common.tabular.cells import is_blank
from thermweb.common.tabular.numbers import UNITS, Figure, figure_in
from thermweb.common.tabular.questions import Questions
from thermweb.common.tabular.rows import Line

from ..entries import Entry, GivenPoint, named, parse_entries
from .blocks import blocks_in, refusal, title_of
from .columns import LEVELS, MEANINGS, Columns
from .headings import DIFFERENCES, FIGURES, Heading, Role, heading_of, name_in

ZERO_CELSIUS = {"°F": 32.0, "K": 273.15}


@dataclass
class Understood:
    """`columns` pairs headings with what they were taken for, and `left_out` has the lines that gave no figure."""

    entries: list[Entry]
    columns: list[tuple[str, str]] = field(default_factory=list)
    left_out: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Value:
    """In the unit of the curve, or a share where it was given in per cent. `step` is that of its last digit."""

    value: float
    step: float
    share: bool = False
    whole: bool = False  # a spreadsheet writes 30.00 as 30


def understand(text: str, kind: str, known: Collection[str] = (), questions: Questions | None = None) -> Understood:
    """`known` are the names in the register. Raises `UnansweredError` at a question, or else `ValidationError`."""
    blocks, after = blocks_in(text, known)
    if not blocks:
        return Understood(parse_entries(text))
    if lost := next((line for line in after if name_in(line.cells[0], known)), None):
        raise refusal(lost, _("This line has no figures."))
    questions, notes = questions or Questions(), " ".join(title_of(line) for line in after)
    found: dict[str, list[tuple[Line, str, GivenPoint]]] = {}
    meanings: dict[str, dict[str, None]] = {}
    for block in blocks:
        columns = Columns(block, kind, known, questions, notes)
        for row, name, point in list(_points(columns)):
            unit = UNITS[kind][columns.level_unit][0] if columns.level_unit else ""
            found.setdefault(name, []).append((row, unit, point))
        for heading in columns.headings:
            if heading.text:
                meanings.setdefault(_meaning(heading), {})[heading.text] = None
    titles = [
        title_of(line) for block in blocks for line in block.titles if name_in(title_of(line), known) not in found
    ]
    return Understood(
        entries=named((points[0][0].number, _entry(name, points)) for name, points in found.items()),
        columns=[(", ".join(texts), meaning) for meaning, texts in meanings.items()],
        left_out=[*titles, *(title_of(line) for line in after)],
    )


def _meaning(heading: Heading) -> str:
    assert heading.role
    if heading.role in (Role.NAME, Role.FACTOR, Role.UNUSED):
        return str(MEANINGS[heading.role])
    factor = f", k = {plain(heading.factor)}" if heading.factor and heading.role == Role.UNCERTAINTY else ""
    return f"{MEANINGS[heading.role]} ({heading.unit}{factor})"


def _entry(name: str, found: list[tuple[Line, str, GivenPoint]]) -> Entry:
    _row, unit, first = found[0]
    seen: set[tuple[str, float]] = set()
    for row, own_unit, point in found:
        if own_unit != unit:
            raise refusal(row, _("The points of %(name)s are not all of one quantity.") % {"name": name})
        if not unit and seen:
            text = _("%(name)s is listed twice. For several points, add a column of the reference's values.")
            raise refusal(row, text % {"name": name})
        if keys := seen & (own := {("read", point.reading), ("true", round(point.reading + point.correction, 9))}):
            text = _("%(name)s has the point %(value)s twice. Keep one, or their mean.")
            raise refusal(row, text % {"name": name, "value": plain(max(keys)[1])})
        seen |= own
    if not unit:
        return Entry(name, first.correction, first.uncertainty, first.coverage_factor)
    return Entry(name, unit=unit, points=tuple(sorted((each[2] for each in found), key=lambda point: point.reading)))


def _points(columns: Columns) -> Iterator[tuple[Line, str, GivenPoint]]:
    """A row gives a point for each instrument, or for each point, that has columns of its own."""
    own = [columns.headings[place] for place in columns.having(*FIGURES)]
    groups = dict.fromkeys((each.channel, each.point) for each in own) or {("", None): None}
    if len(groups) > 1:
        groups.pop(("", None), None)
    name, names = columns.name, columns.having(Role.NAME)
    for row in columns.block.rows:
        if names and not is_blank(cell := row.cells[names[0]]):  # a blank one was merged with the one above
            if heading_of(cell).role in (*DIFFERENCES, Role.UNCERTAINTY) and not any(map(str.isdigit, cell)):
                raise refusal(row, _("“%(text)s” is no instrument. Give it a column instead.") % {"text": cell})
            name = cell
        given = 0
        for channel, point in groups:
            places = [
                place
                for place, each in enumerate(columns.headings)
                if each.channel in ("", channel) and (not each.point or (point and each.point.value == point.value))
            ]
            if found := _Row(columns, row, places, point).point(alone=len(groups) == 1):
                if not (channel or name):
                    raise refusal(row, _("The instrument's name is missing."))
                given += 1
                yield row, channel or name, found
        if not given:
            raise refusal(row, _("This line has no figures."))


class _Row:
    """The cells of one row that belong to one point of one instrument."""

    def __init__(self, columns: Columns, row: Line, places: list[int], point: Figure | None) -> None:
        self.columns, self.row, self.values, self.places = columns, row, dict[Role, Value](), dict[Role, int]()
        self.factor: float | None = None
        for place in places:
            heading, cell = columns.headings[place], row.cells[place]
            if heading.role in (None, Role.NAME, Role.UNUSED) or is_blank(cell):
                continue
            figure = figure_in(cell)
            if figure is None or (figure.either_way and heading.role != Role.UNCERTAINTY):
                text = _("“%(text)s” under “%(heading)s” is not a number.")
                raise refusal(row, text % {"text": cell[:40], "heading": heading.text})
            if heading.role == Role.FACTOR:
                self.factor = figure.value
                continue
            if heading.role == Role.UNCERTAINTY:
                self.factor = self.factor or heading.factor
            self.values[heading.role] = self._value(figure, heading.unit, level=heading.role in LEVELS)
            self.places[heading.role] = place
        self.has_figures = any(role in self.values for role in FIGURES)
        if point:
            role = Role.READING if columns.kind == "gauge" and Role.READING not in self.values else Role.REFERENCE
            self.values.setdefault(role, self._value(point, point.unit or columns.level_unit, level=True))

    def _value(self, figure: Figure, unit: str, *, level: bool) -> Value:
        if unit == "%":
            return Value(figure.value / 100, figure.step / 100, share=True)
        scale, zero = UNITS[self.columns.kind][unit][1], ZERO_CELSIUS.get(unit, 0.0) if level else 0.0
        if level and unit in ("W", "mm", "mA") and figure.may_be_thousands and self._is_thousands(figure):
            scale *= 1000
        return Value((figure.value - zero) * scale, figure.step * scale, whole=figure.step >= 1)

    def _is_thousands(self, figure: Figure) -> bool:
        mark = figure.text[-4]
        choices = {
            "thousands": figure.text.replace(mark, ""),
            "decimal": _("Less than a thousand, with three decimals"),
        }
        about = ["mark", mark, [each.text for each in self.columns.headings]]
        return (
            self.columns.questions.ask(about, _("How much is %(text)s?") % {"text": figure.text}, choices)
            == "thousands"
        )

    def point(self, *, alone: bool) -> GivenPoint | None:
        """None where this instrument or point has no figure in the row."""
        columns, values = self.columns, self.values
        if not self.has_figures and (not alone or columns.having(*FIGURES)):
            return None
        if not columns.level_unit:
            return self._constant()
        reference, reading = values.get(Role.REFERENCE), values.get(Role.READING)
        stated = [role for role in DIFFERENCES if role in values]
        if reference and reading:
            read, correction = reading.value, self._checked(reference, reading, stated)
        elif stated and (reference or reading):
            level = reference or reading
            assert level
            correction = self._correction(self._signed(stated[0]), values[stated[0]], level.value, true=not reading)
            read = level.value - (0.0 if reading else correction)
        else:
            raise refusal(self.row, _("A point needs two of these: the reference, the reading and the correction."))
        uncertainty = values.get(Role.UNCERTAINTY)
        expanded = _tidy(uncertainty.value * (abs(read) if uncertainty.share else 1)) if uncertainty else None
        return GivenPoint(_tidy(read), _tidy(correction), expanded, self.factor)

    def _signed(self, role: Role) -> Role:
        """Certificates differ on the sign of a deviation."""
        if role != Role.DIFFERENCE:
            return role
        choices = {str(each): str(MEANINGS[each]) for each in (Role.CORRECTION, Role.ERROR)}
        places = self.columns.having(Role.DIFFERENCE)
        return Role(self.columns.ask("sign", places, _("What stands under “%(headings)s”?"), choices))

    def _correction(self, role: Role, given: Value, level: float, *, true: bool) -> float:
        """An error in per cent is of the reference, and a correction of the reading. `level` is one of the two."""
        if not given.share:
            return given.value if role == Role.CORRECTION else -given.value
        if abs(given.value) > 0.5:
            raise refusal(self.row, _("%(value)s is too many per cent.") % {"value": plain(given.value * 100)})
        ratio = 1 + given.value if role == Role.CORRECTION else 1 / (1 + given.value)  # reference ÷ reading
        return level * (1 - 1 / ratio) if true else level * (ratio - 1)

    def _checked(self, reference: Value, reading: Value, stated: list[Role]) -> float:
        """A stated difference must agree with the two, as far as they are rounded. The finest figure counts."""
        finest = min(reference.step, reading.step)
        steps = [finest if each.whole else each.step for each in (reference, reading)]
        correction = reference.value - reading.value
        found = [(max(steps), correction)]
        for role in stated:
            given = self.values[role]
            own_step = given.step * (abs(reading.value) if given.share else 1)
            signs = (Role.CORRECTION, Role.ERROR) if role == Role.DIFFERENCE else (role,)
            meant = [self._correction(sign, given, reading.value, true=False) for sign in signs]
            # A percentage may be of either value.
            slack = own_step / 2 + given.share * abs(correction * given.value) + 1e-9
            fitting = [each for each in meant if abs(each - correction) <= slack + sum(steps) / 2]
            if abs(correction) > slack:  # then the sign shows, however coarse the reading is
                fitting = [each for each in fitting if each * correction >= 0]
            if not fitting:
                text = _(
                    "“%(heading)s” does not agree with the reference and the reading, which give a correction of "
                    "%(correction)s. Check the figures and the sign."
                )
                heading = self.columns.headings[self.places[role]].text
                raise refusal(self.row, text % {"heading": heading, "correction": plain(_tidy(correction))})
            if own_step < max(steps) and len(set(fitting)) > 1:  # too coarse to show the sign
                fitting = [self._correction(self._signed(role), given, reading.value, true=False)]
            found.append((own_step, fitting[0]))
        return min(found, key=lambda each: each[0])[1]

    def _constant(self) -> GivenPoint:
        """One correction for every reading, in the unit of the register."""
        kind, values = self.columns.kind, self.values
        if any(each.share != (kind == "meter") for each in values.values()):
            raise ValidationError(_("Figures in this unit need a column of the readings at which they hold."))
        stated = [role for role in DIFFERENCES if role in values]
        if len(stated) > 1:
            raise ValidationError(_("Keep only one of the correction, the error and the deviation."))
        correction = self._correction(self._signed(stated[0]), values[stated[0]], 1.0, true=False) if stated else 0.0
        scale, uncertainty = {"meter": 100, "gauge": 1000}.get(kind, 1), values.get(Role.UNCERTAINTY)
        expanded = _tidy(uncertainty.value * scale) if uncertainty else None
        return GivenPoint(0.0, _tidy(correction * scale), expanded, self.factor)


def _tidy(value: float) -> float:
    """Without the noise of binary arithmetic."""
    return round(value, 9) + 0.0
