"""The words in a register's cells, in the five languages of its headings."""

import re

from reports.models import Outside
from thermweb.common.spelling import bare, fold, folded_set
from thermweb.common.tabular.headings import any_of
from thermweb.vehicles.models import Vehicle


def _by_term(terms: dict[str, str]) -> dict[str, str]:
    return {fold(term): meaning for meaning, listed in terms.items() for term in listed.split(",")}


NO_CLASS = folded_set("none, no class, keine, ohne, aucune, néant, sans, ninguna, sin clase, нет, без класса")
_PASSED = folded_set(
    "ok, pass, passed, valid, approved, in force, yes, true, wahr, vrai, bestanden, gültig, i.O., ja, "
    "conforme, valide, accepté, oui, "
    "favorable, apto, válido, aprobado, vigente, sí, соответствует, годен, действует, да"
)
_VOID = any_of(
    *("withdrawn", "cancell?ed", "revoked", "void", "invalid", "zurückgezogen", "storniert", "ungültig", "retirée?"),
    *("annulée?", "retirad[oa]", "anulad[oa]", "отозван*", "аннулирован*"),
)
_EXPIRED = folded_set("expired, lapsed, abgelaufen, expiré, échu, périmé, caducado, vencido, истёк, просрочен")
_FAILURE = any_of(
    *("fail(?:s|ed|ure)?", "rejected", "refused", "unsatisfactory", "unfit", "nok", "durchgefallen", "abgelehnt"),
    *("mangelhaft", "negativ*", "négatif", "refusée?", "rejetée?", "échec", "échoué", "défavorable", "rechazad[oa]"),
    *("desfavorable", "suspenso", "отказ*", "брак", "отрицательн*", r"n\.? ?i\.? ?o"),
    r"(?:not|non|no|nicht|не|did not)[ -]?(?:ok|pass(?:ed)?|approved|complian*|conform*|bestanden|erfüllt|in ordnung"
    r"|accepté|satisfai*|apto|aprobado|cumple|соответств*|годен|пройден*|прошел)",
)
_NO = folded_set("no, nein, non, нет, false, falsch, faux")
_CROSSES, _TICKS = set("✗✘❌×☒"), set("✓✔☑✅")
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


def meaning_of(result: str) -> str:
    """One of "passed", "failed", "void" and "expired", or "" for a result that says anything more or else."""
    words = bare(result).strip(" .!")
    if words in _CROSSES or fold(result) in _NO or _FAILURE.fullmatch(words):
        return "failed"
    if _VOID.fullmatch(words):
        return "void"
    if re.search(r"[^\w .!✓✔☑✅]", words):
        return ""
    return "expired" if fold(result) in _EXPIRED else "passed" if fold(result) in _PASSED or words in _TICKS else ""


def speaks_against(text: str) -> bool:
    """Whether it mentions a failure or a withdrawal."""
    return bool(_FAILURE.search(words := bare(text)) or _VOID.search(words) or words in _CROSSES)


def is_no(text: str) -> bool:
    return fold(text) in _NO
