"""The key under which two spellings of one name or number are equal."""

import re
import unicodedata

# Cyrillic and Greek capitals, and the Latin ones that they cannot be told from.
TWINS = str.maketrans("АВЕКМНОРСТУХІЈЅΑΒΕΖΗΙΚΜΝΟΡΤΥΧ", "ABEKMHOPCTYXIJSABEZHIKMNOPTYX")
# Letters that Unicode does not take apart into a plain one and its accent.
_UNACCENTED = str.maketrans({"Ø": "O", "Ł": "L", "Đ": "D", "Ð": "D", "Ħ": "H", "Æ": "AE", "Œ": "OE", "Þ": "TH"})
_NEITHER_LETTER_NOR_DIGIT = re.compile(r"[\W_]+")


def fold(text: str) -> str:
    """Only the letters and digits, without case or accents, and with look-alikes of Latin letters as those.

    Stored search columns hold its results, so a change here needs a migration that fills them again.

    >>> fold("M-AB 1234"), fold("Söhne"), fold("А 123 ВС 77")
    ('mab1234', 'sohne', 'a123bc77')
    """
    if not text.isascii():
        capitals = unicodedata.normalize("NFKD", text).casefold().upper()
        text = capitals.translate(TWINS).translate(_UNACCENTED)
    return _NEITHER_LETTER_NOR_DIGIT.sub("", text).casefold()


def bare(text: str) -> str:
    """Without case or accents. Unlike `fold`, it keeps the script, the spaces and the punctuation."""
    if text.isascii():
        return text.lower()
    return "".join(each for each in unicodedata.normalize("NFKD", text.casefold()) if not unicodedata.combining(each))


def folded_set(terms: str) -> set[str]:
    """The keys of terms that are parted by commas."""
    return {fold(term) for term in terms.split(",")}


def same_serial(one: str, other: str) -> bool:
    """A spreadsheet drops leading zeros, and people leave out dashes.

    >>> same_serial("0366-0107", "3660107"), same_serial("", "0")
    (True, False)
    """
    return bool(fold(one).lstrip("0")) and fold(one).lstrip("0") == fold(other).lstrip("0")
