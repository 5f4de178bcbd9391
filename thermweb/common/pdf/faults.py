"""WeasyPrint logs what it cannot draw, and carries on. Here that becomes a refusal."""

import logging
import threading
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from calculations.errors import InputError
from calculations.text import gettext_noop

NO_GLYPH = ".notdef glyph rendered"
# These make a file larger, but leave nothing out of it.
HARMLESS = ("Using fontTools instead of HarfBuzz-Subset", 'Unable to subset "%s" with')
EAST_ASIAN = ("CJK", "HIRAGANA", "KATAKANA", "HANGUL", "BOPOMOFO", "IDEOGRAPHIC", "FULLWIDTH", "HALFWIDTH")
EMOJI = range(0x1F000, 0x1FB00)
MOST_NAMED = 5


class _Collector(logging.Handler):
    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.thread = threading.get_ident()
        self.letters: list[str] = []
        self.faults: list[str] = []

    def emit(self, record: logging.LogRecord) -> None:
        if threading.get_ident() != self.thread or str(record.msg).startswith(HARMLESS):
            return
        if str(record.msg).startswith(NO_GLYPH) and isinstance(record.args, tuple):
            self.letters.append(str(record.args[0]))
        else:
            self.faults.append(record.getMessage().rstrip("."))


def font_package(letter: str) -> str | None:
    """Debian's and Ubuntu's name for it. No font has a control, private or unassigned character."""
    if unicodedata.category(letter) in ("Cc", "Cn", "Co", "Cs"):
        return None
    if ord(letter) in EMOJI:
        return "fonts-noto-color-emoji"
    if unicodedata.name(letter, "").startswith(EAST_ASIAN) or 0x3000 <= ord(letter) <= 0x33FF:
        return "fonts-noto-cjk"
    return "fonts-noto-core" if unicodedata.east_asian_width(letter) != "W" else "fonts-noto-color-emoji"


def _no_font(letters: Sequence[str]) -> InputError:
    named = [f"{each if each.isprintable() else ''} (U+{ord(each):04X})".strip() for each in letters[:MOST_NAMED]]
    values = {"letters": ", ".join(named + ["…"] * (len(letters) > MOST_NAMED))}
    if packages := sorted(set(filter(None, map(font_package, letters)))):
        text = gettext_noop(
            "no font on the server has %(letters)s. Write the text without that, or have the font installed (on "
            "Debian or Ubuntu: sudo apt-get install %(packages)s) and Thermweb restarted"
        )
        return InputError(text, values=values | {"packages": " ".join(packages)})
    return InputError(
        gettext_noop("a text holds %(letters)s, which is no letter and cannot be printed. Retype it"), values=values
    )


@contextmanager
def nothing_dropped() -> Iterator[None]:
    """Raises `InputError` if WeasyPrint leaves out a letter, a style, a font or a picture within the block."""
    logger, collector = logging.getLogger("weasyprint"), _Collector()
    if not logger.isEnabledFor(logging.WARNING):
        logger.setLevel(logging.WARNING)
    logger.addHandler(collector)
    try:
        yield
    finally:
        logger.removeHandler(collector)
    if faults := list(dict.fromkeys(collector.faults)):
        text = gettext_noop("the PDF was not made, since part of it would be missing: %(faults)s")
        raise InputError(text, values={"faults": "; ".join(faults[:MOST_NAMED])})
    if collector.letters:
        raise _no_font(list(dict.fromkeys(collector.letters)))
