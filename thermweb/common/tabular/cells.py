"""What one cell says, apart from dates and figures: nothing, a number that names something, or the label of a sum."""

import re
import unicodedata

from django.utils.translation import gettext as _

from ..spelling import TWINS, fold, folded_set

_PLAIN = re.compile(r"(?:[!-~]+(?: [!-~]+)*)?")  # as most cells are, which saves looking at each letter
_NOTHING = re.compile(
    r"[-–—?/._ ]*|k\. ?A\.|n\. ?a\.|(?i:n/a|s/o|n/d|s/d|н/д|б/н|unknown|unbekannt|inconnue?|desconocid[oa]|неизвестно)"
)
_DITTO = re.compile(
    r"[-–—( ]*(?:[\"“”„«»″〃]{1,2}|''|,,|//|s\. "
    r"?o\.|[Ii]d|[Dd]o|(?i:[ií]dem|ibid|dit+o|dto|de?s?gl|ebd|wie vor|same|igual"
    r"|(?:wie|siehe) oben|(?:same as|as|see) above|l[ea] même|(?:el|lo|la) mism[oa]|то ?же|(?:тот|та|он) "
    r"же))\.?[-–—) ]*"
)
_TOTALS = folded_set(
    "total, totals, subtotal, sum, count, average, mean, summe, gesamt, gesamtergebnis, gesamtsumme, insgesamt, "
    "zwischensumme, anzahl, mittelwert, durchschnitt, somme, totaux, moyenne, suma, totales, media, promedio, итого, "
    "итог, всего, среднее, page, seite, página, страница, стр, stand, order, auftrag, commande, pedido, заказ"
)
_COUNTED = folded_set(
    "unit, units, vehicle, vehicles, trailers, bodies, clients, sensor, sensors, pcs, pieces, Stück, Stk, Fahrzeug, "
    "Fahrzeuge, Einheiten, unité, unités, véhicule, véhicules, unidad, unidades, vehículo, vehículos, шт, ед, единиц"
)
_BESIDE_A_TOTAL = _COUNTED | folded_set("grand, général, general, sous, sub, in, all, of, von, de, sur, из, общий")


def visible(text: str) -> str:
    """Without control and zero-width characters, and with each run of white space as one space."""
    if _PLAIN.fullmatch(text):
        return text
    kept = (each for each in text if each.isspace() or unicodedata.category(each) not in ("Cf", "Cc"))
    return " ".join(unicodedata.normalize("NFC", "".join(kept)).split())


def plain(number: str) -> str:
    """With ordinary digits and hyphens, and without the ' or the ="" that make a spreadsheet keep leading zeros."""
    number = re.sub("[\u2010-\u2015\u2212]", "-", unicodedata.normalize("NFKC", visible(number)))
    return re.sub(r'^="(.*)"$', r"\1", number).lstrip("'")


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
    return bool(_NOTHING.fullmatch(cell)) and cell != "//"


def is_ditto(cell: str) -> bool:
    return bool(_DITTO.fullmatch(cell))


def is_total(cell: str) -> bool:
    """Whether it is the label of a sum, a count or a page, and not a name that begins as one.

    >>> [is_total(each) for each in ("Grand total", "Total: 1 unit", "2 Stück", "Total Fret", "Unit 2", "SUM-12")]
    [True, True, True, False, False, False]
    """
    parts = re.findall(r"[^\W\d_]+|\d+", cell)
    words = [fold(part) for part in parts if not part.isdecimal()]
    if (
        not words
        or re.search(r"[^\W\d_]-?\d|\d[^\W\d_]", cell)
        or (cell.isupper() and re.fullmatch(r".{1,4} \d+", cell))
    ):
        return False
    if words[0] in _TOTALS and ":" in cell:
        return True
    counts = parts[0].isdecimal() and words[0] in _COUNTED
    return (counts or not _TOTALS.isdisjoint(words)) and set(words) <= _TOTALS | _BESIDE_A_TOTAL


def is_vehicle_number(cell: str) -> bool:
    """It has a digit, and is neither a label with its value nor a sentence."""
    words = [word for word in re.findall(r"[^\W\d_]+", cell) if len(word) > 1]
    prose = " " in cell and sum(not word.isupper() for word in words) > 1 and max(map(len, words)) > 3
    return bool(re.search("[1-9]", cell)) and ":" not in cell and not prose and not is_total(cell)
