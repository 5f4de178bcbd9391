"""What a column of vehicles holds, from its heading in English, French, German, Russian or Spanish."""

import re
from collections.abc import Container, Sequence
from functools import lru_cache
from typing import Any

from django.utils.translation import gettext_lazy as _

from calculations.logs.limits import MAX_COLUMNS
from reports import models
from reports.models import Outside
from thermweb.common.spelling import bare
from thermweb.common.tabular.headings import Vocabulary, words_of
from thermweb.vehicles.identity import NUMBERS
from thermweb.vehicles.models import Vehicle


def _labels(model: Any, *names: str) -> dict[str, Any]:
    return {name: model._meta.get_field(name).verbose_name for name in names}


OF_A_VEHICLE = _labels(Vehicle, *NUMBERS, "kind", "make", "body_make", "body_type", "built_on", "first_in_service")
OF_A_CLIENT = {"owner": _("Owner"), "address": _("Owner's address")}
OF_A_REPORT = {
    **_labels(Outside, "number", "tested_on", "tested_by", "finding", "k", "mark", "mean_area", "inside_area"),
    "outside_area": _("Outside surface Se"),
    "valid_until": _("Valid until"),
    "result": _("Result or status"),
}
OF_A_UNIT = {
    "unit_make": _("Make of the unit"),
    "unit_model": _("Model of the unit"),
    "appliance_number": _("Appliance's number"),
}
OF_A_CERTIFICATE = dict(zip(("certificate", "authority", "issued_on"), models.OF_A_CERTIFICATE.values(), strict=True))
COLUMNS = OF_A_VEHICLE | OF_A_CLIENT | OF_A_REPORT | OF_A_UNIT | OF_A_CERTIFICATE

_WORDS = Vocabulary(
    {
        "serial_number": "serial serie serien sn vin fin chassis chasis fahrgestell fahrzeugidentifizierungs bastidor "
        "niv identification identificacion идентификационный серийный заводской шасси вин fahrgestellnr "
        "fgst fg ident identifizierungs frame",
        "registration": "registration reg plate licence license immatriculation immat plaque kennzeichen matricula "
        "placa регистрационный гос госномер государственный рег знак kennz kz nummernschild immatricul* "
        "rego patente регистрац* госзнак грз",
        "owner": "owner operator customer client proprietaire exploitant eigentumer halter besitzer betreiber "
        "kunde propietario titular cliente владелец собственник клиент заказчик company firma "
        "auftraggeber societe entreprise empresa detenteur haulier собственник* владел* клиент* "
        "заказчик* организация",
        "body_number": "body box caisse carrosserie aufbau koffer caja carroceria кузов кузова",
        "appliance_number": "appliance fridge reefer refrigeration groupe frigorifique dispositif "
        "aggregat kuhlaggregat "
        "kaltemaschine gerate kuhlgerat frio frigorifico установки установка агрегат агрегата "
        "холодильной холодильного",
        "built_on": "built build manufacture manufactured production construction fabrication baudatum baujahr "
        "herstelldatum herstellungsdatum fabricacion construccion изготовления выпуска постройки bj "
        "herstell herstellung bau constructed manufacturing fab fabrique construit fabricado построен*",
        "date": "date datum fecha дата on day tag am vom tested gepruft",
        "unit": "unit equipo",
        "": "of the or s de du d la le l ou des der oder del o или amtliches amtl value wert "
        "valeur valor значение atp спс in en a au im zum fur pour para for at y et und and и overall "
        "global heat transfer transmission thermique termica measured gemessen gemessener mesure medido "
        "теплопередачи общий warme last letzte dernier ultimo achieved obtenue obtenida mineralogique "
        "mise puesta",
        "no": "no nr n num number numero nummer номер* code код ref reference referencia id numbers numeros nummern",
        "vehicle": "vehicle vehicule fahrzeug fzg vehiculo kfz trailer engin equipment тс транспортн* средств* "
        "автомобил*",
        "name": "name nom nombre raison sociale razon social наименование название",
        "address": "address adresse anschrift direccion domicilio адрес",
        "year": "year month jahr monat annee mois ano mes год месяц",
        "service": "service servicio circulation circulacion erstzulassung inbetriebnahme matriculacion "
        "эксплуатац* ввод* в",
        "first": "first erste premiere primera перв*",
        "make": "make maker manufacturer brand marke hersteller fabrikat marque constructeur fabricant marca "
        "fabricante марка изготовитель производитель",
        "type": "type typ tipo тип",
        "model": "model modell modele modelo модель",
        "kind": "kind art nature genre naturaleza вид",
        "report": "report bericht protokoll gutachten zeugnis rapport pv proces verbal informe acta протокол* "
        "отчет* акт*",
        "test": "test tests testing pruf prufung messung essai essais controle inspection ensayo ensayos prueba "
        "inspeccion испытан* проверк*",
        "station": "station stelle laboratory lab labor laboratoire laboratorio estacion станци* лаборатори*",
        "k": "k к coefficient coef coeff koeffizient durchgangskoeffizient coeficiente коэф*",
        "class": "class classification klasse einstufung classe classement clase clasificacion класс* mark sigle "
        "sigla category kategorie categorie categoria категория",
        "insulation": "insulation isolier isolierung isolation isothermie aislamiento изоляции",
        "area": "area sup surf surface flache oberflache superficie площадь поверхност*",
        "inside": "si sв sвн inside inner internal interior innen innere interieur* interne interna int внутр*",
        "outside": "se sa sн sнар outside outer external exterior aussen aussere exterieur* externe externa ext "
        "наруж* внеш*",
        "mean": "sm sср mean average mittel mittlere moyenne media средн*",
        "until": "valid until expiry expires expiration validity gultig gultigkeit bis ablauf valable jusqu "
        "validite echeance valido valida hasta validez caducidad vencimiento действител* до срок "
        "действия",
        "certificate": "certificate cert attestation bescheinigung zertifikat certificat certificado свидетельств*",
        "issued": "issued issue ausgestellt ausstellung delivre delivree delivrance emission emision expedicion "
        "expedido выда*",
        "authority": "authority behorde autorite autoridad орган",
        "by": "by von par por",
        "fail": "fail nok",
        "pass": "pass ok",
        "result": "outcome passed approved bestanden conforme conformite apto соответствие заключение "
        "result status verdict ergebnis resultat statut resultado estado результат статус",
    }
)
_UNITS = re.compile(
    r"(?:w|вт) ?[/·*]? ?\(?[mм] ?[-^]?2? ?[·*./x]? ?°?[kкc]\b(?:-1)?|\b[mм]\^?2\b|\b(?:sq ?m|qm|кв\.? ?м)\b"
    r"|\b(?:(?:dd|tt|jj|дд|mm|мм)[-./]){1,2}[yjaг]{2,4}\b"
)
_OF_THE_TYPE = re.compile(r"type (?:test )?report|typ(?:pruf)?bericht|(?:pv|rapport|acta) de (?:type|tipo)")
# A column, the meanings that its heading must have, and those that it may have. Of two, the earlier is the likelier.
_RULES = [
    (column, set(needed.split()), {"no", "vehicle", *needed.split(), *allowed.split()})
    for column, needed, allowed in (
        ("registration", "registration", ""),
        ("serial_number", "serial_number", ""),
        ("appliance_number", "appliance_number", "serial_number unit"),
        # The trade calls both a vehicle and its appliance a unit.
        ("serial_number", "serial_number unit", ""),
        ("appliance_number", "serial_number unit", ""),
        ("body_number", "body_number no", "serial_number"),
        ("body_number", "body_number serial_number", ""),
        ("owner", "owner", "name"),
        ("address", "address", "owner"),
        ("built_on", "built_on", "date year body_number"),
        ("first_in_service", "service", "first date"),
        ("first_in_service", "registration first", "date"),
        *(
            (f"unit_{name}", f"{unit} {name}", "unit")
            for name in ("make", "model")
            for unit in ("unit", "appliance_number")
        ),
        ("unit_model", "appliance_number type", "unit model"),
        ("certificate", "certificate", ""),
        ("authority", "authority", "issued certificate"),
        ("authority", "issued by", "certificate"),
        ("issued_on", "issued", "date certificate"),
        ("issued_on", "certificate date", ""),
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
        ("valid_until", "until", "date report certificate"),
        ("result", "result", "test report"),
        ("result", "pass", "fail test result"),
        ("body_type", "model", "type"),
        ("registration", "vehicle", ""),
    )
]


@lru_cache(maxsize=4096)
def rules_for(heading: str) -> tuple[int, ...]:
    """The places among the rules of those that fit it. Headings that have the same ones mean the same."""
    words = (
        words_of(_UNITS.sub(" ", _OF_THE_TYPE.sub("report", bare(heading.replace("№", " no ")))))
        if len(heading) < 80
        else []
    )
    meanings = {"mean"} if words == ["s"] else _WORDS.meanings(words)
    if not meanings or {"owner", "no"} <= meanings or {"class", "vehicle"} <= meanings:  # no name, and not ATP's class
        return ()
    return tuple(place for place, (_name, least, most) in enumerate(_RULES) if least <= meanings <= most)


def proposed(headings: Sequence[str], offered: Container[str] = COLUMNS) -> list[str]:
    """For each heading one of the `offered` columns, or "". Where two headings fit one column, the likelier has it."""
    columns = [""] * len(headings)
    fitting = sorted((rule, at) for at, text in enumerate(headings) for rule in rules_for(text))
    of_a_unit = any(_RULES[rule][0] in ("unit_make", "unit_model") for rule, _at in fitting)
    for rule, at in fitting:
        name, needed, _allowed = _RULES[rule]
        if of_a_unit and name == "serial_number" and "unit" in needed:
            continue
        if name in offered and name not in columns and not columns[at]:
            columns[at] = name
    return columns


def known(cells: Sequence[str]) -> int:
    """How many of them are headings of a register."""
    return sum(map(bool, proposed(cells[:MAX_COLUMNS])))


def names_a_type(heading: str) -> bool:
    return bool(_OF_THE_TYPE.search(bare(heading)))
