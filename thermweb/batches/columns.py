"""What a register's column holds, from its heading in English, French, German, Russian or Spanish."""

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext_lazy as _

from reports.models import Outside
from thermweb.vehicles.models import Vehicle

from .series.headings import MEANINGS, bare, words_of

IDENTIFIERS = ("registration", "serial_number", "body_number")


def _labels(model: Any, *names: str) -> dict[str, Any]:
    return {name: model._meta.get_field(name).verbose_name for name in names}


OF_A_VEHICLE = _labels(Vehicle, *IDENTIFIERS, "kind", "make", "body_make", "body_type", "built_on", "first_in_service")
OF_A_CLIENT = {"owner": _("Owner"), "address": _("Owner's address")}
OF_A_REPORT = {
    **_labels(Outside, "number", "tested_on", "tested_by", "finding", "k", "mark", "mean_area", "inside_area"),
    "outside_area": _("Outside surface Se"),
    "valid_until": _("Valid until"),
    "result": _("Result or status"),
}
COLUMNS = OF_A_VEHICLE | OF_A_CLIENT | OF_A_REPORT

# These add to the words of a series' list, or sharpen them. One that ends in * stands for all that begin so.
_WORDS = {
    "": "value wert valeur valor значение atp спс in en a au im zum fur pour para for at y et und "
    "and и overall global heat transfer transmission thermique termica measured gemessen gemessener mesure medido "
    "теплопередачи общий warme last letzte dernier ultimo achieved obtenue obtenida mineralogique mise puesta",
    "no": "no nr n num number numero nummer номер* code код ref reference referencia id",
    "vehicle": "vehicle vehicule fahrzeug fzg vehiculo kfz trailer engin equipment тс транспортн* средств* автомобил*",
    "serial_number": "fahrgestellnr fgst fg ident identifizierungs frame",
    "registration": "kennz kz nummernschild immatricul* rego patente регистрац* госзнак грз",
    "owner": "company firma auftraggeber societe entreprise empresa detenteur haulier собственник* владел* клиент* "
    "заказчик* организация",
    "name": "name nom nombre raison sociale razon social наименование название",
    "address": "address adresse anschrift direccion domicilio адрес",
    "built_on": "bj herstell herstellung bau constructed manufacturing fab fabrique construit fabricado построен*",
    "year": "year month jahr monat annee mois ano mes год месяц",
    "date": "day tag am vom tested gepruft",
    "service": "service servicio circulation circulacion erstzulassung inbetriebnahme matriculacion "
    "эксплуатац* ввод* в",
    "first": "first erste premiere primera перв*",
    "make": "make maker manufacturer brand marke hersteller fabrikat marque constructeur fabricant marca fabricante "
    "марка изготовитель производитель",
    "type": "type typ tipo тип",
    "model": "model modell modele modelo модель",
    "kind": "kind art nature genre naturaleza вид",
    "report": "report bericht protokoll gutachten zeugnis rapport pv proces verbal informe acta протокол* отчет* акт*",
    "test": "test tests testing pruf prufung messung essai essais controle inspection ensayo ensayos "
    "prueba inspeccion испытан* проверк*",
    "station": "station stelle laboratory lab labor laboratoire laboratorio estacion станци* лаборатори*",
    "k": "k к coefficient coef coeff koeffizient durchgangskoeffizient coeficiente коэф*",
    "class": "class classification klasse einstufung classe classement clase clasificacion класс* mark sigle sigla "
    "category kategorie categorie categoria категория",
    "insulation": "insulation isolier isolierung isolation isothermie aislamiento изоляции",
    "area": "area sup surf surface flache oberflache superficie площадь поверхност*",
    "inside": "si sв sвн inside inner internal interior innen innere interieur* interne interna int внутр*",
    "outside": "se sa sн sнар outside outer external exterior aussen aussere exterieur* externe externa ext "
    "наруж* внеш*",
    "mean": "sm sср mean average mittel mittlere moyenne media средн*",
    "until": "valid until expiry expires expiration validity gultig gultigkeit bis ablauf valable jusqu validite "
    "echeance valido valida hasta validez caducidad vencimiento действител* до срок действия",
    "result": "result status verdict ergebnis resultat statut resultado estado результат статус",
}
_MEANINGS = MEANINGS | {bare(word): meaning for meaning, words in _WORDS.items() for word in words.split()}
_STEMS = {word[:-1]: meaning for word, meaning in _MEANINGS.items() if word.endswith("*")}
_UNITS = re.compile(
    r"(?:w|вт) ?[/·*]? ?\(?[mм] ?[-^]?2? ?[·*./x]? ?°?[kкc]\b(?:-1)?|\b[mм]\^?2\b|\b(?:sq ?m|qm|кв\.? ?м)\b"
    r"|\b(?:(?:dd|tt|jj|дд|mm|мм)[-./]){1,2}[yjaг]{2,4}\b"
)
# A column, the meanings that its heading must have, and those that it may have. Of two, the earlier is the likelier.
_RULES = [
    (column, set(needed.split()), {"no", "vehicle", *needed.split(), *allowed.split()})
    for column, needed, allowed in (
        ("registration", "registration", ""),
        ("serial_number", "serial_number", "unit"),
        ("body_number", "body_number no", "serial_number"),
        ("body_number", "body_number serial_number", ""),
        ("owner", "owner", "name"),
        ("address", "address", "owner"),
        ("built_on", "built_on", "date year body_number"),
        ("first_in_service", "service", "first date"),
        ("first_in_service", "registration first", "date"),
        ("body_make", "body_number make", ""),
        ("make", "make", ""),
        ("finding", "test kind", ""),
        ("finding", "test type", ""),
        ("finding", "report kind", "test"),
        ("finding", "report type", "test"),
        ("body_type", "body_number type", "model"),
        ("body_type", "body_number model", ""),
        ("kind", "vehicle kind", ""),
        ("kind", "vehicle type", ""),
        ("number", "report", "test"),
        ("number", "test no", ""),
        ("tested_on", "test date", "k"),
        ("tested_on", "report date", "test"),
        ("tested_on", "date", ""),
        ("tested_on", "test year", ""),
        ("tested_by", "station", "test name"),
        ("k", "k", "test result"),
        ("mark", "class", "insulation"),
        ("inside_area", "inside", "area body_number"),
        ("outside_area", "outside", "area body_number"),
        ("mean_area", "mean", "area body_number"),
        ("valid_until", "until", "date report"),
        ("result", "result", "test report"),
        ("body_type", "model", "type"),
        ("registration", "vehicle", ""),
    )
]


def _meanings(word: str) -> set[str] | None:
    """A German compound has those of its parts."""
    if word in _MEANINGS:
        return {_MEANINGS[word]}
    if stem := next((stem for stem in _STEMS if word.startswith(stem)), None):
        return {_STEMS[stem]}
    for cut in range(len(word) - 2, 0, -1):
        head, tail = word[:cut], word[cut:]
        first = next((each for each in (head, head.removesuffix("s"), head.removesuffix("n")) if each in _MEANINGS), "")
        if (len(first) > 2 or first == "k") and (len(tail) > 2 or tail == "nr") and (rest := _meanings(tail)):
            return {_MEANINGS[first], *rest}
    return None


@lru_cache(maxsize=4096)
def _rule_for(heading: str) -> int | None:
    """Every word must be known, so that "Next test date" is not taken for the date of the test."""
    words = words_of(_UNITS.sub(" ", bare(heading.replace("№", " no ").replace("#", " no "))))
    found = [{"mean"}] if words == ["s"] else [_meanings(word) for word in words]
    if None in found:
        return None
    meanings = {meaning for each in found for meaning in each or ()} - {""}
    if {"owner", "no"} <= meanings or {"class", "vehicle"} <= meanings:  # not a name, and not ATP's class
        return None
    return next((place for place, (_name, least, most) in enumerate(_RULES) if least <= meanings <= most), None)


def proposed(headings: Sequence[str]) -> list[str]:
    """A column's name for each heading, or "". Where two headings fit one column, the likelier has it."""
    rules = [(rule, at) for at, text in enumerate(headings) if len(text) < 80 and (rule := _rule_for(text)) is not None]
    columns = [""] * len(headings)
    for rule, at in sorted(rules):
        if (name := _RULES[rule][0]) not in columns:
            columns[at] = name
    return columns
