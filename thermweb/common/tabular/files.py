"""From an uploaded spreadsheet of any kind to its sheets."""

import re
from collections.abc import Callable

from django.utils.translation import gettext as _

from calculations.errors import InputError
from calculations.logs.decoding import to_utf8
from calculations.logs.workbook import is_workbook

from ..errors import RefusalError
from .rows import SEPARATORS, TOP, lines_of, separators_of
from .workbooks import Sheet, sheets_of

MOST_MEGABYTES, MOST_ROWS = 20, 50_000
CODE_PAGES = ("cp1252", "cp1251", "cp850", "cp866", "koi8-r", "mac-roman", "mac-cyrillic", "cp1250")
_SAMPLE = 200_000
_WORD = re.compile(r"[^\x00-\x40\x5b-\x60\x7b-\x7f]+")
_RUSSIAN = re.compile("[«№]?[А-ЯЁа-яё]{2,}»?")
_COMMON_IN_RUSSIAN = set("оеаинтсрвл")

Known = Callable[[list[str]], int]


def read_file(content: bytes, known: Known, encoding: str, notes: list[str]) -> list[Sheet]:
    """`known` counts the headings among a line's cells, which shows the separator and the code page of a text."""
    if len(content) > MOST_MEGABYTES * 10**6:
        raise RefusalError(_("A file may be at most %(size)d MB.") % {"size": MOST_MEGABYTES})
    too_long = RefusalError(_("At most %(most)d rows fit in one import. Split the file.") % {"most": MOST_ROWS})
    if is_workbook(content):
        if (sheets := sheets_of(content, MOST_ROWS + TOP)) is None:
            raise too_long
        return sheets
    text = _decoded(content, known, encoding, notes)
    if len(re.findall(r"(?m)^.*?\w", text)) > MOST_ROWS + TOP:
        raise too_long
    return [Sheet("", list(lines_of(text, next(iter(separators_of(text, known)), "\t"))))]


def _naturalness(text: str) -> float:
    """Of the words beyond ASCII. Western ones have a few accented letters, and Russian ones are Russian throughout."""
    merit = 0.0
    for word in {word for word in _WORD.findall(text) if not word.isascii()}:
        if word.isupper() or word.islower() or word.istitle():
            if _RUSSIAN.fullmatch(word):
                merit += 1 + sum(letter in _COMMON_IN_RUSSIAN for letter in word.lower()) / len(word)
            elif word.isalpha() and 2 * sum(letter.isascii() for letter in word) >= len(word):
                merit += max(map(ord, word)) < 0x250  # the Latin script ends there
    return merit


def _decoded(content: bytes, known: Known, encoding: str, notes: list[str]) -> str:
    """Of the code pages, the one in which most headings make sense, and then most other words."""
    try:
        text = to_utf8(content, notes, encoding or None).decode()
    except InputError as error:
        if encoding:
            raise
        raise RefusalError(_("This is not a spreadsheet. Save it as xlsx, ods or CSV.")) from error
    if encoding or not notes:
        return text

    def sense(reading: str) -> tuple[int, float]:
        lines = reading[:_SAMPLE].splitlines()
        headings = max(known(re.split(f"[{SEPARATORS}]", line)) for line in lines[:TOP])
        return headings, _naturalness("\n".join([line for line in lines if not line.isascii()][:200]))

    for other in CODE_PAGES:
        if sense(reading := content.decode(other, "replace")) > sense(text) and "\ufffd" not in reading:
            text, notes[:] = reading, [_("The file was read as %(name)s.") % {"name": other}]
    return text
