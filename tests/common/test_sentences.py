"""The sentences of `calculations` on a page: from their templates, or recognised in what a result has stored."""

import json
import re

import numpy as np
import pytest
from django.utils import translation
from django.utils.translation import trans_real

from calculations.errors import InputError, Phrase, either
from calculations.logs.notes import at_lines, quoted, some
from calculations.logs.reader import read_log
from calculations.text import Note, fill
from tests.calculations.error_texts import MARKERS, ROOT, calls, trees
from thermweb.common.changes import record_name, worded_changes
from thermweb.common.i18n.sentences import Wording, recognised, sentence, with_its_key
from thermweb.vehicles.bodies.materials import MaterialField
from thermweb.vehicles.models import Vehicle

FRENCH = {
    "Skipped %(lines)s, with no time that can be read.": "Sans heure lisible : %(lines)s.",
    "line %(line)s": "ligne %(line)s",
    "lines %(names)s and %(count)s more": "lignes %(names)s et %(count)s autres",
    "%(names)s and %(count)s more": "%(names)s et %(count)s autres",
    "%(first)s or %(second)s": "%(first)s ou %(second)s",
    "%(name)s: %(text)s": "%(name)s : %(text)s",
    "Skipped the columns that hold far more text than numbers: %(listed)s.": "Colonnes de texte : %(listed)s.",
    "%(name)s is stuck at %(value)s °C from %(first)s h to %(last)s h. The sensor may be dead.": (
        "%(name)s reste à %(value)s °C de %(first)s h à %(last)s h."
    ),
    "%(file)s has %(rows)s rows over %(most)s: %(reason)s": "%(file)s a %(rows)s lignes sur %(most)s : %(reason)s",
    "inside": "intérieur",
    "length": "longueur",
    "body": "caisse",
    "is missing": "manque",
    "vehicle": "véhicule",
    "Kind of equipment": "Genre d'engin",
    "Semi-trailer": "Semi-remorque",
    "Steel": "Acier",
}


@pytest.fixture
def french(monkeypatch):
    monkeypatch.setattr(trans_real.translation("fr"), "gettext", lambda text: FRENCH.get(text, text))
    with translation.override("fr"):
        yield


def test_a_stored_warning_is_translated_with_its_nested_phrases(french):
    log = read_log(b"Time,Ti\n2026-03-14 08:00,30\nlater,31\n2026-03-14 08:10,32\n2026-03-14 08:15,33\n")
    (stored,) = json.loads(json.dumps(log.warnings))
    assert stored == "Skipped line 3, with no time that can be read."
    assert sentence(stored) == "Sans heure lisible : ligne 3."
    many = f"Skipped {at_lines(np.arange(1, 9))}, with no time that can be read."
    assert sentence(many) == "Sans heure lisible : lignes 1, 2, 3, 4, 5, 6 et 2 autres."


@pytest.mark.parametrize("name", ["1.5", "inside", "line 3", "a and 2 more", "x is stuck at 1.5 °C from y", "%(name)s"])
def test_figures_get_a_decimal_comma_and_names_stay_as_they_are(french, name):
    stuck = f"{quoted(name)} is stuck at -7.5 °C from 1.25 h to 3.00 h. The sensor may be dead."
    assert sentence(stuck) == f"“{name}” reste à -7,5 °C de 1,25 h à 3,00 h."
    skipped = f"Skipped the columns that hold far more text than numbers: {some([quoted(name)])}."
    assert sentence(skipped) == f"Colonnes de texte : “{name}”."
    assert sentence(Note("%(sensor)s %(other)s %(ratio)s", {"sensor": name, "other": name, "ratio": 1.5})) == (
        f"{name} {name} 1,5"
    )


def test_an_error_is_translated_where_it_is_shown_and_stays_english_itself(french):
    values = {"file": "1.5", "rows": "260,000", "most": "0.5 m", "reason": either([Phrase("inside"), "b"])}
    error = InputError("%(file)s has %(rows)s rows over %(most)s: %(reason)s", values=values)
    assert sentence(error) == "1.5 a 260\N{NO-BREAK SPACE}000 lignes sur 0,5 m : intérieur ou b"
    assert error.message == "1.5 has 260,000 rows over 0.5 m: inside or b"
    missing = InputError("is missing", "body.inside.length")
    assert with_its_key(missing) == "caisse, intérieur, longueur : manque"
    with translation.override("en"):
        assert (sentence(error), with_its_key(missing)) == (error.message, str(missing))


def test_a_sentence_that_is_not_known_stays_whole(french):
    assert sentence("An older release said 1.5 % of this.") == "An older release said 1.5 % of this."


def test_every_warning_of_the_reader_is_recognised_as_itself():
    """No template is mistaken for another, or is too bare to be found."""
    folder, gap = ROOT / "logs", re.compile(r"%\((\w+)\)s")
    marked = (call for path, tree in trees().items() if path.parent == folder for call in calls(tree, MARKERS))
    texts = {call.args[0].value for call in marked if call.args[0].value.endswith(".")}
    assert len(texts) > 50
    for text in texts:
        values = {name: f"<{name}>" for name in gap.findall(text)}
        assert recognised(str(Phrase(text, values))) == Phrase(text, values)


def test_a_new_warning_is_stored_as_its_code_and_values(french, monkeypatch):
    warning = fill("%(file)s: %(what)s", file="line 7", what=at_lines(np.array([7])))
    stored = json.dumps(Wording.of(warning).data())
    monkeypatch.setattr("thermweb.common.i18n.sentences.recognised", None)
    assert sentence(Wording(**json.loads(stored))) == sentence(warning)
    assert re.fullmatch(r"line 7\s?: ligne 7", sentence(warning))


def test_the_audit_trail_is_worded_for_its_reader(french):
    changes = {
        "kind": [None, Vehicle.Kind.SEMI_TRAILER.value],
        "body.inside.length": [10.5, 11.25],
        "make": ["inside", "1.5"],
    }
    assert record_name("vehicle inside") == "Véhicule inside"
    assert list(worded_changes(Vehicle, changes)) == [
        ("genre d'engin", "", "Semi-remorque"),
        ("caisse, intérieur, longueur", "10,5", "11,25"),
        ("make", "inside", "1.5"),
    ]


def test_a_usual_material_is_typed_in_french_and_stored_in_english(french):
    field = MaterialField()
    assert [field.clean(typed) for typed in ("acier", "Steel", "Acier doux")] == ["Steel", "Steel", "Acier doux"]
    assert [field.prepare_value(stored) for stored in ("Steel", "inside")] == ["Acier", "inside"]
