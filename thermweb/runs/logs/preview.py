"""A file's first lines beside what was made of them."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from calculations.errors import InputError
from calculations.logs.health import health_warnings
from calculations.logs.roles import assumed_unit, propose
from calculations.logs.table import Log, Understood
from calculations.steady.recording import combine
from thermweb.common.i18n.dates import respelled
from thermweb.common.i18n.numbers import localised

from ..models import RunFile
from .corrections import fitted
from .options_form import LAYOUT_NAMES, SEPARATOR_NAMES
from .recordings import as_in_a_case, table_of

ROWS, LINES = 10, 200


@dataclass(frozen=True)
class Line:
    number: int
    text: str
    use: str = ""
    """Either "heading", "data" or "skipped"; empty while the file cannot be read."""


@dataclass(frozen=True)
class Column:
    name: str
    unit: str = ""
    """That of the file's numbers, as read, set or assumed."""
    source: str = ""
    assumed: bool = False
    readings: int | None = None
    mean: float | None = None
    shown_unit: str = ""


@dataclass(frozen=True)
class Preview:
    """`options` are those that were asked for, less any of columns that the file then does not have."""

    options: dict[str, Any]
    lines: list[Line]
    columns: list[Column]
    problem: InputError | None = None
    understood: Understood | None = None
    span: str = ""
    rows: list[tuple[str, list[float | None]]] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def found(self) -> str:
        """How the table was taken, in the terms of the form."""
        if not (found := self.understood):
            return ""
        facts = (
            (_("Separator"), SEPARATOR_NAMES[found.separator]),
            (_("Heading row"), found.heading_row or _("None")),
            (_("First data row"), found.first_data_row),
            (_("Time column"), found.time_column or _("None")),
            (_("Layout"), LAYOUT_NAMES[found.layout]),
        )
        return " ".join(f"{label}: {str(value).lower()}." for label, value in facts)


def preview(log: RunFile, options: Mapping[str, Any]) -> Preview:
    trial = RunFile(name=log.name)
    try:
        options, table = fitted(options, lambda each: table_of(as_in_a_case(trial, **each), log.sha256, log.content))
    except InputError as error:
        names = dict.fromkeys([*options.get("units", ()), *options.get("fault_values", ())])
        unread = unread_lines(log.content(), options.get("encoding"))
        lines = [Line(number, text) for number, text in enumerate(unread, 1)]
        return Preview(dict(options), lines, [Column(name) for name in names], error)
    understood = table.understood
    assert understood is not None
    clock = combine([as_in_a_case(trial, **options)], [table]).clock

    def label(seconds: float) -> str:
        moment = clock.moment(seconds)
        return respelled(f"{moment:%Y-%m-%d %H:%M:%S}") if moment else localised(f"{seconds:.10g} s")

    rows = [
        (
            label(float(seconds)),
            [None if np.isnan(each.values[row]) else float(each.values[row]) for each in table.channels],
        )
        for row, seconds in enumerate(table.seconds[:ROWS])
    ]
    ends = {"rows": len(table.seconds), "first": label(0), "last": label(float(table.seconds[-1]))}
    return Preview(
        dict(options),
        [Line(number, text, _use(number, understood)) for number, text in enumerate(understood.lines, 1)],
        _columns(table, options.get("units", {}), log.run.mapping),
        understood=understood,
        span=ngettext(
            "%(rows)s row, from %(first)s to %(last)s.",
            "%(rows)s rows, from %(first)s to %(last)s.",
            len(table.seconds),
        )
        % ends,
        rows=rows,
        warnings=[*table.warnings, *health_warnings(table)],
    )


def unread_lines(content: bytes, encoding: str | None = None) -> tuple[str, ...]:
    """The first lines of a file that could not be read as a table; none if it is not even text."""
    from calculations.logs.sources import as_text, first_lines, first_part  # polars is slow to import

    try:
        return first_lines(as_text(first_part(content), encoding, []), LINES)
    except InputError:
        return unread_lines(content) if encoding else ()


def _use(number: int, understood: Understood) -> str:
    return (
        "heading" if number == understood.heading_row else "data" if number >= understood.first_data_row else "skipped"
    )


def _columns(table: Log, chosen: Mapping[str, str], mapping: Mapping[str, Any]) -> list[Column]:
    proposals, columns = propose(table.channels), []
    for channel in table.channels:
        assumed = assumed_unit(channel, mapping.get(channel.name, {}).get("role", proposals[channel.name].role))
        if channel.name in chosen:
            unit, source = chosen[channel.name], _("set")
        elif assumed:
            unit, source = channel.written_unit if channel.assumed else assumed, _("assumed")
        else:
            unit, source = (channel.written_unit, _("read")) if channel.unit else ("", _("not stated"))
        values = channel.values[~np.isnan(channel.values)]
        mean = float(values.mean()) if values.size else None
        columns.append(Column(channel.name, unit, source, bool(assumed), values.size, mean, channel.unit))
    return columns
