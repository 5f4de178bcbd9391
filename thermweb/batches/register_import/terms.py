"""The words in a register's cells, in the five languages of its headings."""

from reports.models import Outside
from thermweb.common.spelling import bare, fold, folded_set
from thermweb.common.tabular.headings import any_of
from thermweb.vehicles.models import Vehicle


def _by_term(terms: dict[str, str]) -> dict[str, str]:
    return {fold(term): meaning for meaning, listed in terms.items() for term in listed.split(",")}


NO_CLASS = folded_set("none, no class, keine, ohne, aucune, néant, sans, ninguna, sin clase, нет, без класса")
PASSED = folded_set(
    "ok, pass, passed, valid, approved, in force, yes, bestanden, gültig, i.O., ja, conforme, valide, accepté, oui, "
    "favorable, apto, válido, aprobado, vigente, sí, соответствует, годен, действует, да"
)
VOID = folded_set(
    "withdrawn, cancelled, void, invalid, zurückgezogen, storniert, ungültig, retiré, annulé, retirado, anulado, "
    "отозван, аннулирован"
)
EXPIRED = folded_set("expired, lapsed, abgelaufen, expiré, échu, périmé, caducado, vencido, истёк, просрочен")
_FAILURE = any_of(
    *("fail(?:s|ed|ure)?", "rejected", "refused", "unsatisfactory", "unfit", "nok", "durchgefallen", "abgelehnt"),
    *("mangelhaft", "negativ*", "négatif", "refusée?", "rejetée?", "échec", "échoué", "défavorable", "rechazad[oa]"),
    *("desfavorable", "suspenso", "отказ*", "брак", "отрицательн*", r"n\.? ?i\.? ?o"),
    r"(?:not|non|no|nicht|не|did not)[ -]?(?:ok|pass(?:ed)?|approved|complian*|conform*|bestanden|erfüllt|in ordnung"
    r"|accepté|satisfai*|apto|aprobado|cumple|соответств*|годен|пройден*|прошел)",
)
_NO = folded_set("no, nein, non, нет")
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


def is_failure(result: str) -> bool:
    """Whether a result says that the test was failed, and nothing else."""
    return fold(result) in _NO or bool(_FAILURE.fullmatch(bare(result).strip(" .!")))


def mentions_failure(text: str) -> bool:
    return bool(_FAILURE.search(bare(text)))
