"""Characters that cannot be seen, or that look like others."""

import re
import unicodedata

from ..spelling import TWINS

_DIGITS = str.maketrans("OIL", "011")


def visible(text: str) -> str:
    """Without control and zero-width characters, and with each run of white space as one space."""
    kept = (each for each in text if each.isspace() or unicodedata.category(each) not in ("Cf", "Cc"))
    return " ".join(unicodedata.normalize("NFC", "".join(kept)).split())


def plain(number: str) -> str:
    """With ordinary digits and hyphens, and without the apostrophe that makes a spreadsheet keep leading zeros."""
    return re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", visible(number))).lstrip("'")


def latin(number: str) -> str:
    """A Latin number with strays from another keyboard is put right. One that is all Cyrillic or Greek stays."""
    mended = "".join(twin if (twin := each.upper().translate(TWINS)) != each.upper() else each for each in number)
    return mended if mended.isascii() and re.search("[A-Za-z]", number) else number


def is_spoilt(cell: str) -> bool:
    """Whether a spreadsheet has put a power of ten, or an error such as #REF!, in the place of what was typed."""
    return bool(re.fullmatch(r"\d([.,]\d+)?[Ee]\+\d+|#[\w/]+[!?]?", cell)) and not cell[1:].isdigit()


def key(text: str) -> str:
    """The same for two spellings of one number or name."""
    if text.isascii() and text.isprintable():  # as nearly all of a large register is
        return text.replace(" ", "").lstrip("'").upper()
    return plain(text).upper().translate(TWINS).replace(" ", "")


def likeness(number: str) -> str:
    """The same for numbers of which one may be a slip for the other."""
    return re.sub(r"[\W_]", "", key(number)).translate(_DIGITS)
