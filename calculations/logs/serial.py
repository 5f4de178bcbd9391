"""The logger's serial number, which a file states above its table, in a column of its own or within a heading."""

import re
from collections.abc import Iterator, Sequence

from calculations.logs.headings import Heading
from calculations.logs.layout import Layout

_LABEL = (
    r"(?:serial(?:[ _-]?(?:number|num|no|nr|#))?|s/n|sn|serien[ -]?(?:nummer|nr)|serienummer|registration number"
    r"|(?:logger|device|recorder)[ _]?(?:id|serial\w*|sn)|(?:num[eé]ro|n\.?[°ºo]\.?) (?:de |di )?s[eé]rie"
    r"|número de serie|(?:серийный|заводской) (?:номер|№)|序列号)"
)
_NUMBER = r"(?=[\w-]*\d)[A-Za-z0-9][\w-]{2,39}"
_LABEL_ALONE = re.compile(rf"(?i)(?:^|\W){_LABEL}[ .:=#]*$")
_LABELLED = re.compile(rf"(?i)(?<![^\W_]){_LABEL}[ .:=#]+({_NUMBER})")
_NUMBER_ALONE = re.compile(rf"['=\"]*({_NUMBER})(?:\.0)?\"?")  # a spreadsheet keeps zeros by ' or =""
_OF_A_PROBE = re.compile(rf"(?i)\b(?:sen|sensor|probe|sonde|fühler|module|channel)\W{{1,2}}{_LABEL}")


def serial_number(layout: Layout, headings: Sequence[Heading]) -> str | None:
    """As text, with any leading zeros. None where the file names no logger, or several."""
    found = set(_above(layout.above)) | set(_in_a_column(layout, headings))
    return found.pop() if len(found) == 1 else None


def _is_label(cell: str) -> bool:
    return bool(_LABEL_ALONE.search(cell[:200])) and not _OF_A_PROBE.search(cell[:200])


def _above(rows: list[list[str]]) -> Iterator[str]:
    """After its label in the same cell, in the next cell that is filled, or in the cell beneath."""
    for row, beneath in zip(rows, [*rows[1:], []], strict=False):
        for column, cell in enumerate(row):
            yield from _LABELLED.findall(_OF_A_PROBE.sub("", cell[:200]))
            if _is_label(cell):
                beside = [each for each in row[column + 1 :] if each][:1] + beneath[column : column + 1]
                yield from [found[1] for each in beside if (found := _NUMBER_ALONE.fullmatch(each))][:1]


def _in_a_column(layout: Layout, headings: Sequence[Heading]) -> Iterator[str]:
    for column, heading in enumerate(headings):
        if _is_label(heading.written):
            yield from (found[1] for cell in layout.cells(column) if (found := _NUMBER_ALONE.fullmatch(cell)))
