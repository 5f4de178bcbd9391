"""What a heading says of its column, in English, French, German, Spanish or Russian."""

import re
from collections.abc import Collection
from dataclasses import dataclass, replace
from enum import StrEnum

from thermweb.common.spelling import bare
from thermweb.common.tabular.headings import Vocabulary, any_of
from thermweb.common.tabular.numbers import NUMBER, SPELLINGS, UNIT, Figure, figure_in


class Role(StrEnum):
    NAME = "name"
    REFERENCE = "reference"
    NOMINAL = "nominal"  # the point that was aimed at
    READING = "reading"
    CORRECTION = "correction"  # reference − reading
    ERROR = "error"  # reading − reference
    DIFFERENCE = "difference"  # one of those two
    UNCERTAINTY = "uncertainty"
    FACTOR = "factor"
    UNUSED = "unused"


DIFFERENCES = (Role.CORRECTION, Role.ERROR, Role.DIFFERENCE)
FIGURES = (Role.READING, *DIFFERENCES)


# The first that is found in a heading counts.
WORDS = Vocabulary(
    {
        Role.UNUSED: "toleran* toléran* допус* mpe emt emp limit* permissible zulässig* fehlergrenz* "
        r"standard\sdeviation std.?\s?dev* écart.type standardabweichung "
        r"desviación\s(?:típica|estándar) ско resolu* résolu* auflösung date datum fecha дата "
        "remark* remarque* bemerkung* observaci* примечани* comment* status veff dof "
        r"degrees\sof\sfreedom",
        Role.FACTOR: "coverage k.factor élargissement erweiterungsfaktor cobertura охвата "
        r"(?:fa[ck]teu?r|fa[ck]tor)\sk",
        Role.UNCERTAINTY: "uncert* unc incertitude* *unsicherheit* incertidumbre* неопредел* u u95 uc mu",
        Role.CORRECTION: "corrections? corr korrektur* korrektion* korr correcci* поправк*",
        Role.ERROR: "errors? err erreurs? *fehler messabweichung* errores погрешност* ошибк*",
        Role.DIFFERENCE: "deviation* dev diff* offsets? bias écarts? *abweichung* desviaci* diferencia* отклонени* "
        "разност* δ* delta*",
        Role.REFERENCE: "t?ref referen* standard std true applied t90 étalon vraie? *normal normals bezugs* "
        "richtig* patrón verdader* эталон* действительн* образцов* опорн*",
        Role.READING: r"readings? read indica* indiqu* display* measured uut dut under\stest lectures? lue? "
        "mesurée? affich* *anzeige* angezeigt* messwert* gemessen* prüfling* istwert "
        "kalibriergegenstand* lecturas? medid[oa] leíd[oa] показани* измеренн* поверяем*",
    }
)
# These count only in a heading that says nothing else: "Sensor 2" and "Inside temperature" name instruments.
LONE_WORDS = Vocabulary(
    {
        Role.NAME: "names? sensor(?:s|es|en)? channels? ch probes? instrument[so]? id tag meter gauge nom "
        "capteurs? sondes? voies? canal kanal *fühler gerät bezeichnung messstelle nombre sondas? "
        "датчик* канал* прибор* наименование название имя",
        Role.NOMINAL: "nominal* set.?point points? temp* t bath load power length consigne puissance longueur "
        "soll* nenn* *punkt *temperatur leistung länge punto consigna potencia longitud номинал* "
        "точка температур* заданн* уставка мощность длина",
    }
)
_FILLERS = any_of(
    *("value", "valeur", "wert", "valor", "значение", "of", "de", "du", "d", "del", "la", "l", "calibration", "test"),
    *("étalonnage", "calibración", "калибровки", "no", "nr", "n", "number", "номер"),
)
# Neither a reading nor a correction, though the heading has their words.
_UNCLEAR = any_of(
    "corrected", "corrigée?", "korrigiert*", "corregid*", "исправленн*", "fa[ck]tor", "facteur", "*faktor"
)
_STANDARD = any_of("standard*", "type", "típica", "estándar", "стандартн*", "combined", "composée", "combinada")
_EXPANDED = any_of("expanded", "élargie", "erweitert*", "expandida", "расширенн*")
_K = re.compile(r"(?<![^\W_])[kк]\s*=\s*(\d+(?:[.,]\d+)?)", re.IGNORECASE)
_CONFIDENCE = re.compile(r"(?:[pP]\s*=\s*)?9[59](?:[.,]\d+)?\s*%")
_POINT = re.compile(
    rf"(?:(?<!\w)(?:at|à|a|bei|en|при)\s+|@\s*)({NUMBER}\s*(?:{UNIT})?)(?!\w)"
    rf"|(?<![^\s(])({NUMBER}\s*(?:[°º]\s?[CСF]|k?W|к?Вт|[cm]?m|м?м))(?!\w)"
)
_UNIT = re.compile(
    rf"[(\[]\s*(?:(?:in|en|в)\s+)?({UNIT})\s*[)\]]|(?:[/,]|\s(?:in|en|в)\s)\s*({UNIT})(?![\w-])"
    rf"|([°º]\s?[CСF]|[℃℉%])|(?<!\w)(mK|kW|[cm]m|мм|к?Вт)(?!\w)"
)
_LAST_UNIT = re.compile(r"\s([KКWm])\s*$")
_NUMBERED = re.compile(r"[^\W\d_][\w.-]*\d\w*")


@dataclass(frozen=True)
class Heading:
    """A column may be for one instrument, its `channel`, or for one `point`. `role` is None where nothing tells it."""

    text: str
    role: Role | None = None
    unit: str = ""
    factor: float | None = None
    channel: str = ""
    point: Figure | None = None


def factor_in(text: str) -> float | None:
    found = _K.search(text)
    return float(found[1].replace(",", ".")) if found else None


def heading_of(text: str, known: Collection[str] = ()) -> Heading:
    """`known` are the names in the register."""
    if point := figure_in(text):
        return Heading(text, point=point)
    if text in ("k", "K"):
        return Heading(text, Role.FACTOR)
    rest = _CONFIDENCE.sub(" ", _K.sub(" ", text))
    rest = re.sub(r"(?<=[(\[])[\s,;]+|[\s,;]+(?=[)\]])", "", rest).replace("()", "")
    role = _role(bare(rest))
    if role in (*FIGURES, Role.UNCERTAINTY) and (at := _POINT.search(rest)):
        point, rest = figure_in((at[1] or at[2]).strip()), rest.replace(at[0], " ")
    found = _UNIT.search(rest) or (_LAST_UNIT.search(rest) if role else None)
    unit = SPELLINGS.get(next(filter(None, found.groups())), "°C") if found else ""
    rest = " ".join((rest.replace(found[0], " ") if found else rest).split()).strip(" ,/:")
    heading = Heading(text, role, unit, factor_in(text), point=point)
    if role is None:
        return replace(heading, role=(role := _lone_role(bare(rest))), channel="" if role else rest)
    if role == Role.UNCERTAINTY and not heading.factor and _is_standard(text, rest):
        heading = replace(heading, factor=1.0)
    return replace(heading, channel=_channel(rest, known)) if role in (*FIGURES, Role.UNCERTAINTY) else heading


def _role(words: str) -> Role | None:
    found = WORDS.found_in(words)
    role = next(iter(found), None)
    if role == Role.FACTOR and Role.UNCERTAINTY in found:
        return Role.UNCERTAINTY
    if role in (Role.UNUSED, Role.FACTOR):
        return role
    if _UNCLEAR.search(words):
        return None
    if role != Role.UNCERTAINTY and Role.REFERENCE in found and Role.READING in found:
        first, second = sorted((found[Role.REFERENCE], found[Role.READING]), key=lambda match: match.start())
        if re.search(r"[-−–]|minus|moins|menos|минус", words[first.end() : second.start()]) and (
            role in DIFFERENCES or re.search(r"\s[-−–]\s|[−–]|minus", words)
        ):
            spelt_out = Role.CORRECTION if first is found[Role.REFERENCE] else Role.ERROR
            return Role.DIFFERENCE if role == Role.CORRECTION != spelt_out else spelt_out
    if role in DIFFERENCES and Role.REFERENCE in found:  # it may be the reference's own
        return None
    if Role.CORRECTION in found and Role.ERROR in found and role != Role.UNCERTAINTY:
        return Role.DIFFERENCE
    return role


def _lone_role(words: str) -> Role | None:
    rest = _FILLERS.sub(" ", words)
    for role, pattern in LONE_WORDS.patterns.items():
        if pattern.search(rest) and not re.search(r"\w", pattern.sub(" ", rest)):
            return role
    return None


def _is_standard(text: str, rest: str) -> bool:
    """A small u is a standard uncertainty, and a capital one is expanded."""
    if _EXPANDED.search(bare(rest)) or _CONFIDENCE.search(text) or re.search(r"\bU\b", rest):
        return False
    return bool(_STANDARD.search(bare(rest)) or re.search(r"\buc?\b", rest))


def _channel(rest: str, known: Collection[str]) -> str:
    """The instrument in a heading such as "Correction Ti1" or "Sensor 2 reading"."""
    words = [word.strip("(),:") for word in rest.split()]
    for place, word in enumerate(words):
        if place and word.isdecimal() and LONE_WORDS.patterns[Role.NAME].fullmatch(bare(words[place - 1])):
            return f"{words[place - 1]} {word}"
        if (word in known or _NUMBERED.fullmatch(word)) and not _role(bare(word)):
            return word
    return ""


def name_in(title: str, known: Collection[str]) -> str:
    """The instrument that a line above a table names, as "Ti1" and "Sensor: Ti1" do."""
    label, colon, name = (part.strip() for part in title.partition(":"))
    if title in known or (not colon and _NUMBERED.fullmatch(title)):
        return title
    if colon:
        return name if _lone_role(bare(label)) == Role.NAME else ""
    label, _, name = title.rpartition(" ")
    if _lone_role(bare(label)) != Role.NAME:
        return ""
    return title if name.isdecimal() else name if name in known or _NUMBERED.fullmatch(name) else ""
