"""What one cell says, apart from dates and figures: nothing, a number that names something, or the label of a sum."""

import re
import unicodedata

from django.utils.translation import gettext as _

from ..spelling import TWINS, fold, folded_set

_PLAIN = re.compile(r"(?:[!-~]+(?: [!-~]+)*)?")  # as most cells are, which saves looking at each letter
_NOTHING = folded_set("-, n/a, k.A., s/o, n/d, s/d, н/д, б/н, unknown, unbekannt, inconnu, desconocido, неизвестно")
_DITTO = re.compile(
    r"[-–— ]*(?:[\"“”„«»″〃]{1,2}|''|,,|//)[-–— ]*|(?:idem|id\.|ídem|dit+o|dto\.?|do\.|desgl\.?|ebd\.|wie oben|s\. ?o\."
    r"|same|(?:same )?as above|то же|тот же|он же|igual)\.?",
    re.IGNORECASE,
)
_TOTALS = folded_set(
    "total, totals, subtotal, grand, sum, count, average, mean, summe, gesamt, gesamtergebnis, gesamtsumme, "
    "insgesamt, zwischensumme, anzahl, mittelwert, durchschnitt, somme, totaux, sous, moyenne, suma, totales, media, "
    "promedio, итого, итог, всего, среднее"
)
_WHOLE_DATE = re.compile(
    r"(?:(?:19|20)\d\d([-./])\d\d?\1\d\d?|\d\d?([-./])\d\d?\2(?:19|20)\d\d|\d\d?([./])\d\d?\3\d\d)(?:[ T]\d\d?:.*)?"
)


def visible(text: str) -> str:
    """Without control and zero-width characters, and with each run of white space as one space."""
    if _PLAIN.fullmatch(text):
        return text
    kept = (each for each in text if each.isspace() or unicodedata.category(each) not in ("Cf", "Cc"))
    return " ".join(unicodedata.normalize("NFC", "".join(kept)).split())


def plain(number: str) -> str:
    """With ordinary digits and hyphens, and without the apostrophe that makes a spreadsheet keep leading zeros."""
    return re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", visible(number))).lstrip("'")


def identifier(number: str) -> str:
    """As it is stored. A Latin number's strays from another keyboard are put right; one all in another script stays."""
    number = plain(number)
    if number.isascii():
        return number
    mended = "".join(twin if (twin := each.upper().translate(TWINS)) != each.upper() else each for each in number)
    return mended if mended.isascii() and re.search("[A-Za-z]", number) else number


def spoilt(cell: str) -> str:
    """The refusal of a cell in which a spreadsheet has put a power of ten, or an error such as #REF!, or else ""."""
    if re.fullmatch(r"\d([.,]\d+)?[Ee]\+\d+|#[\w/]+[!?]?", cell) and not cell[1:].isdigit():
        return _("The spreadsheet has spoilt “%(text)s”. Format its column as text.") % {"text": cell[:60]}
    return ""


def is_blank(cell: str) -> bool:
    """Also a dash, or a word for "not known"."""
    return not cell or (len(cell) < 12 and fold(cell) in _NOTHING and not spoilt(cell) and not is_ditto(cell))


def is_ditto(cell: str) -> bool:
    return bool(_DITTO.fullmatch(cell))


def is_total(cell: str) -> bool:
    """Whether it begins as the label of a row of sums does."""
    return fold(re.split(r"[\s:-]", cell, maxsplit=1)[0]) in _TOTALS


def misplaced_date(cell: str) -> str:
    """The refusal of a whole date that stands where a name or a vehicle's number should, or else ""."""
    if _WHOLE_DATE.fullmatch(cell):
        return _("“%(text)s” is a date. Check the order of the columns, or give them headings.") % {"text": cell}
    return ""


def is_vehicle_number(cell: str) -> bool:
    """It has a digit, and is not a label with a value, as "Total: 1 unit" and "Page 1 of 2" are."""
    words = [word for word in re.findall(r"[^\W\d_]+", cell) if len(word) > 1]
    prose = (
        " " in cell and len(words) > 1 and sum(not word.isupper() for word in words) > 1 and max(map(len, words)) > 3
    )
    return bool(re.search("[1-9]", cell)) and ":" not in cell and not prose and not (is_total(cell) and " " in cell)
