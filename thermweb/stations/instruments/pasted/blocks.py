"""Cutting pasted text into blocks, each with its headings, the lines above them and its rows."""

import re
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from thermweb.common.tabular.cells import is_blank
from thermweb.common.tabular.numbers import SPELLINGS, UNIT, figure_in
from thermweb.common.tabular.rows import Line, lines_of, separators_of, without_dittos

from .headings import FIGURES, Heading, Role, heading_of, name_in

MOST_CHARACTERS = 300_000
LONGEST_CELL = 200
_LEVELS = (Role.REFERENCE, Role.NOMINAL, Role.READING)
_INDEX = re.compile(r"(?<=[^\W\d_])\s?(\d{1,2})(?=$|\s*[(\[/,])")
_SPACES = {"  ": re.compile(r"\s{2,}"), " ": re.compile(rf"(?<![±+−/-])\s+(?![(\[/]|(?:{UNIT})(?!\S))")}


def _figures(line: Line) -> int:
    return sum(figure_in(cell) is not None for cell in line.cells)


def title_of(line: Line) -> str:
    """A label and its value read as "label: value"."""
    return ": ".join(cell.rstrip(": ") for cell in line.filled)


@dataclass
class Block:
    headings: list[Heading]
    titles: list[Line]
    rows: list[Line] = field(default_factory=list)


def refusal(line: Line | int, error: str) -> ValidationError:
    number = line.number if isinstance(line, Line) else line
    return ValidationError(_("Line %(line)d: %(error)s") % {"line": number, "error": error})


def blocks_in(text: str, known: Collection[str]) -> tuple[list[Block], list[Line]]:
    """With the lines that follow the last. There is no block where the text has no headings."""
    if len(text) > MOST_CHARACTERS:
        raise ValidationError(
            _("This is more than %(most)d characters. Paste it in parts.") % {"most": MOST_CHARACTERS}
        )
    for separator in [each for each in separators_of(text) if each != ","] or ["  ", ",", " "]:
        blocks, after = _blocks(list(_lines(text, separator)), known)
        if blocks:
            upright = [_upright(_fitted(block, exactly=separator not in "\t;|"), known) for block in blocks]
            return [part for block in upright for part in _unrolled(block)], after
    return [], []


def _lines(text: str, separator: str) -> Iterator[Line]:
    for line in lines_of(text, _SPACES.get(separator, separator)):
        if any(len(cell) > LONGEST_CELL for cell in line.cells):
            too_long = _("At most %(most)d characters fit.") % {"most": LONGEST_CELL}
            line = Line(line.number, [cell[:LONGEST_CELL] for cell in line.cells], line.fault or too_long)
        if line.fault and _figures(line):
            raise refusal(line, line.fault)
        if any(cell.strip("-=_:") for cell in line.cells):
            yield line


def _unit_in(cell: str) -> str:
    return SPELLINGS.get(cell.strip("()[]/ ").removeprefix("in "), "")


def _is_heading(line: Line, known: Collection[str]) -> bool:
    """Numbers stand in a heading only as points, after a label, or as channels, after the reference."""
    if len(line.filled) < 2 or all(_unit_in(cell) or is_blank(cell) for cell in line.cells):
        return False
    if _figures(line):
        first = heading_of(line.cells[0])
        if not line.cells[0]:
            return _figures(line) > 1
        return _figures(line) > 1 and line.cells[0] not in known and first.role is not None and not first.channel
    roles = [heading_of(cell).role for cell in line.filled]
    if len(roles) == 2 and roles[1] is None and roles[0] not in _LEVELS:  # such as "Sensor; Ti1"
        return False
    return any(role not in (None, Role.UNUSED) for role in roles)


def _blocks(lines: list[Line], known: Collection[str]) -> tuple[list[Block], list[Line]]:
    blocks: list[Block] = []
    waiting: list[Line] = []  # the lines since the last row
    heading: int | None = None  # its place among them
    for line in lines:
        if not _figures(line):
            heading = len(waiting) if _is_heading(line, known) else heading
        elif heading is not None and not _continues(waiting[heading], line):
            blocks.append(_headed(waiting, heading, known))
            blocks[-1].rows.append(line)
            waiting, heading = [], None
            continue
        elif _is_heading(line, known) and (
            heading is not None or not blocks or _starts_anew(blocks[-1], waiting, line)
        ):
            heading = len(waiting)
        elif blocks:
            if waiting:
                if not any(name_in(title_of(each), known) for each in waiting):
                    raise refusal(waiting[0], _("This line has no figures, and names no instrument."))
                blocks.append(Block(blocks[-1].headings, waiting))
            blocks[-1].rows.append(line)
            waiting = []
            continue
        waiting.append(line)
    if blocks and heading is not None and len(waiting[heading].filled) > 2:
        raise refusal(waiting[heading], _("No figures follow these headings."))
    return blocks, waiting


def _continues(upper: Line, line: Line) -> bool:
    """Whether a line of points stands under a heading that spans them."""
    return not line.cells[0] and bool(upper.cells[0]) and not _figures(upper) and _figures(line) >= len(upper.filled)


def _starts_anew(block: Block, waiting: list[Line], line: Line) -> bool:
    """Within a table, a line of numbers is a heading only if it begins as the table's did."""
    return line.cells[0] == block.headings[0].text and bool(line.cells[0] or waiting)


def _headed(lines: list[Line], place: int, known: Collection[str]) -> Block:
    """Headings may take up to three lines: a group, the column, and its unit."""
    own, titles = lines[place], lines[:place]
    headings = [heading_of(cell, known) for cell in own.cells]
    if titles and any(titles[-1].cells[1:]) and not (titles[-1].cells[0] and own.cells[0]):
        headings = _grouped(titles.pop().cells, headings, known)
    for line in lines[place + 1 :]:
        if any(map(_unit_in, line.cells)):
            below = line.cells + [""] * len(headings)
            headings = [_with_unit(heading, cell, known) for heading, cell in zip(headings, below, strict=False)]
        elif len(line.filled) > 1 and name_in(line.cells[0], known):
            raise refusal(line, _("This line has no figures."))
        elif len(line.filled) > 1 and not name_in(title_of(line), known):
            headings = _grouped(
                [each.text for each in headings], [heading_of(cell, known) for cell in line.cells], known
            )
        else:
            titles.append(line)
    return Block(headings, titles)


def _with_unit(heading: Heading, below: str, known: Collection[str]) -> Heading:
    if is_blank(below):
        return heading
    text, unit = f"{heading.text} {below}", _unit_in(below)
    return replace(heading, text=text, unit=unit) if unit else _under(heading_of(below, known), heading)


def _grouped(upper: list[str], headings: list[Heading], known: Collection[str]) -> list[Heading]:
    """A cell that was merged across several columns is pasted into the first of them."""
    found, group = [], Heading("")
    for above, heading in zip_longest(upper, headings):
        if above or not (heading and heading.text):
            group = heading_of(above or "", known)
        found.append(_under(heading or Heading(""), group))
    return found


def _under(heading: Heading, group: Heading) -> Heading:
    own: dict[str, Any] = {name: value for name, value in vars(heading).items() if value}
    if group.role in (Role.UNCERTAINTY, Role.REFERENCE, Role.UNUSED) and heading.role in (Role.READING, Role.NOMINAL):
        own.pop("role")
    own["text"] = f"{group.text} {heading.text}".strip()
    return replace(group, **own)


def _fitted(block: Block, *, exactly: bool) -> Block:
    """Where only spaces or commas part the cells, a missing one would shift the rest."""
    width = len(block.headings)
    rows = list(without_dittos(block.rows))
    for row in rows:
        if row.fault:
            raise refusal(row, row.fault)
        if any(row.cells[width:]) or (exactly and len(row.cells) != width):
            text = _("There are %(cells)d cells under %(headings)d headings. Part them by tabs or semicolons.")
            raise refusal(row, text % {"cells": len(row.cells), "headings": width})
    return replace(block, rows=[Line(row.number, (row.cells + [""] * width)[:width]) for row in rows])


def _unrolled(block: Block) -> list[Block]:
    """Numbered columns, as in "Reference 1; Reading 1; Reference 2; Reading 2", give a block for each number."""
    numbers = [found[1] if (found := _INDEX.search(each.text)) else "" for each in block.headings]
    bare = [replace(heading_of(_INDEX.sub("", each.text)), text=each.text) for each in block.headings]
    pairs = zip(numbers, bare, strict=True)
    points = [number for number, each in pairs if number and each.role in (Role.REFERENCE, Role.NOMINAL)]
    if len(set(points)) < 2 or all(each.role != Role.NAME for each in block.headings):
        return [block]
    parts = []
    for point in dict.fromkeys(points):
        places = [place for place, number in enumerate(numbers) if number == point or number not in points]
        rows = [row for row in block.rows if any(not is_blank(row.cells[p]) for p in places if numbers[p] == point)]
        headings = [bare[place] if numbers[place] == point else block.headings[place] for place in places]
        parts.append(Block(headings, block.titles, [Line(n, [cells[p] for p in places]) for n, cells, _fault in rows]))
    return [part for part in parts if part.rows]


def _upright(block: Block, known: Collection[str]) -> Block:
    """A table whose quantities run along its lines is turned, so that each has a column."""
    first, *others = block.headings
    labels = [heading_of(row.cells[0], known) for row in block.rows]
    if not all(each.point and not each.role for each in others if each.text) or any(each.point for each in labels):
        return block
    quantities = (*FIGURES, Role.REFERENCE, Role.UNCERTAINTY)
    if first.role not in _LEVELS and not any(each.role in quantities for each in labels):
        return block
    titles = block.titles
    if first.role not in _LEVELS:
        titles = [*titles, Line(block.rows[0].number - 1, [first.text])] if first.role in FIGURES else titles
        first = Heading(first.text, Role.NOMINAL)
    columns = zip((each.text for each in others), *(row.cells[1:] for row in block.rows), strict=True)
    return Block([first, *labels], titles, [Line(block.rows[0].number, list(each)) for each in columns if any(each)])
