"""The words in a register's cells, in the five languages of its headings."""

import re

from reports.models import Outside
from thermweb.common.spelling import fold
from thermweb.vehicles.models import Vehicle


def _by_term(terms: dict[str, str]) -> dict[str, str]:
    return {fold(term): meaning for meaning, listed in terms.items() for term in listed.split(",")}


def _among(terms: str) -> set[str]:
    return {fold(term) for term in terms.split(",")}


NOTHING = _among("-, n/a, k.A., s/o, n/d, s/d, н/д, б/н, unknown, unbekannt, inconnu, desconocido, неизвестно")
NO_CLASS = _among("none, no class, keine, ohne, aucune, néant, sans, ninguna, sin clase, нет, без класса")
PASSED = _among(
    "ok, pass, passed, valid, approved, in force, yes, bestanden, gültig, i.O., ja, conforme, valide, accepté, oui, "
    "favorable, apto, válido, aprobado, vigente, sí, соответствует, годен, действует, да"
)
VOID = _among(
    "withdrawn, cancelled, void, invalid, zurückgezogen, storniert, ungültig, retiré, annulé, retirado, anulado, "
    "отозван, аннулирован"
)
_TOTALS = _among(
    "total, totals, subtotal, sum, count, average, mean, summe, gesamt, gesamtergebnis, insgesamt, zwischensumme, "
    "anzahl, mittelwert, durchschnitt, somme, totaux, sous, moyenne, suma, totales, media, promedio, итого, итог, "
    "всего, среднее"
)
FINDINGS = _by_term(
    {
        Outside.Finding.K_TEST: "K, K test, K coefficient, test, type test, initial, K-Wert, K-Prüfung, "
        "K-Wert-Prüfung, K-Wert-Messung, Erstprüfung, Typprüfung, essai, essai K, coefficient K, isothermie, "
        "ensayo, ensayo K, coeficiente K, isotermia, коэффициент K, испытание, испытание K",
        Outside.Finding.INSPECTION: "inspection, inspection of the body, periodic inspection, renewal, Inspektion, "
        "Sichtprüfung, Wiederholungsprüfung, Verlängerung, contrôle, contrôle périodique, renouvellement, inspección, "
        "inspección periódica, renovación, осмотр, освидетельствование, продление",
    }
)
KINDS = _by_term(
    {
        Vehicle.Kind.SEMI_TRAILER: "semi-trailer, semi, Auflieger, Sattelauflieger, Sattelanhänger, Kühlauflieger, "
        "semi-remorque, semirremolque, полуприцеп",
        Vehicle.Kind.TRAILER: "trailer, Anhänger, remorque, remolque, прицеп",
        Vehicle.Kind.LORRY: "lorry, truck, van, lorry or van, Lkw, Transporter, Kastenwagen, camion, camionnette, "
        "porteur, fourgon, furgón, furgoneta, грузовик, фургон",
        Vehicle.Kind.WAGON: "wagon, Waggon, vagón, вагон",
        Vehicle.Kind.CONTAINER: "container, swap body, Wechselbrücke, conteneur, caisse mobile, contenedor, контейнер",
        Vehicle.Kind.OTHER: "other, Sonstige, autre, otro, другое",
    }
)


def is_total(text: str) -> bool:
    """Whether a cell begins as the label of a row of sums does."""
    return fold(re.split(r"[\s:-]", text, maxsplit=1)[0]) in _TOTALS
