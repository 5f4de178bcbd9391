import ast
import shutil
from pathlib import Path

import polib
import pytest
from django.conf import settings as project
from django.utils import translation

from calculations.errors import InputError
from tests import document_texts
from thermweb.common.i18n.languages import DOCUMENTS_ONLY, language_choices
from thermweb.operations import translations

SHIPPED = sorted(Path(project.LOCALE_PATHS[1]).glob("*/LC_MESSAGES/django.po"))


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.parts[-3])
def test_what_ships_is_compiled_from_its_source(path):
    assert translations.compiled(path) == path.with_suffix(".mo").read_bytes(), "run `make translations`"


def key(entry):
    return entry.msgctxt, entry.msgid, entry.msgid_plural


def shortcomings(catalogue, texts):
    """What keeps a catalogue from being whole. `texts` has the key of each text in the source."""
    entries = {key(entry): entry for entry in catalogue if not entry.obsolete}
    yield from (f"missing: {text[1]}" for text in texts - entries.keys())
    for text, entry in entries.items():
        if text not in texts:
            yield f"no longer in the source: {entry.msgid}"
        elif not entry.translated():
            yield f"{'fuzzy' if entry.fuzzy else 'untranslated'}: {entry.msgid}"
        elif fault := translations.fault_of(entry, translations.plural_forms(catalogue)):
            yield f"{fault}: {entry.msgid}"
        elif '"' in entry.msgstr + "".join(entry.msgstr_plural.values()) and '"' not in entry.msgid:
            yield f"a straight quotation mark would end an HTML attribute: {entry.msgid}"


@pytest.mark.process
def test_every_text_of_the_source_is_translated(tmp_path):
    for folder in ("calculations", "thermweb", "reports", "templates"):
        ignored = shutil.ignore_patterns("locale", "__pycache__")
        shutil.copytree(project.ASSETS / folder, tmp_path / folder, ignore=ignored)
    texts, printed = set(map(key, document_texts.extracted(tmp_path))), set(map(key, document_texts.of_documents()))
    assert len(texts) > 2000 and [path.parts[-3] for path in SHIPPED] == ["de", "es", "fr", "it", "ru"]
    found = [
        f"{path.parts[-3]}, {each}"
        for path in SHIPPED
        for each in shortcomings(polib.pofile(str(path)), printed if path.parts[-3] in DOCUMENTS_ONLY else texts)
    ]
    if found:
        pytest.fail("\n".join([f"{len(found)} to mend; run `make translations` before and after:", *found[:40]]))


@pytest.mark.parametrize("path", SHIPPED, ids=lambda path: path.parts[-3])
def test_what_ships_has_the_plural_rule_of_its_language(path):
    assert polib.pofile(str(path)).metadata["Plural-Forms"] == translations.plural_rule(path.parts[-3])


@pytest.mark.parametrize(
    ("entry", "fault"),
    [
        ({"msgstr": "<b>%(n)d</b> jour"}, None),
        ({"msgid": "Other", "msgstr": "Autre"}, "missing"),
        ({"msgstr": ""}, "untranslated"),
        ({"msgstr": "<b>%(n)d</b> jour", "flags": ["fuzzy"]}, "fuzzy"),
        ({"msgstr": "<b>un</b> jour"}, "must keep"),
        ({"msgstr": "<b>%(n)d</b> %(unit)s"}, "must keep"),
        ({"msgstr": "%(n)d jour"}, "must keep"),
        ({"msgstr": '<b>%(n)d</b> "jour"'}, "quotation mark"),
    ],
)
def test_each_shortcoming_is_found(entry, fault):
    text, catalogue = "<b>%(n)d</b> day", polib.POFile()
    catalogue.append(polib.POEntry(**{"msgid": text} | entry))
    found = list(shortcomings(catalogue, {(None, text, "")}))
    assert fault in found[0] if fault else not found


@pytest.fixture
def own_folder(settings, tmp_path):
    settings.LOCALE_PATHS = [tmp_path, settings.LOCALE_PATHS[1]]


def fill_in(path, texts):
    catalogue = polib.pofile(str(path))
    for original, text in texts.items():
        catalogue.find(original).msgstr = text
    catalogue.save()


def test_a_station_corrects_one_language_and_adds_another(own_folder):
    fill_in(translations.start("fr"), {"Test report": "Rapport d'essai"})
    fill_in(translations.start("de"), {"Test report": "Prüfbericht"})
    translations.compile_own()
    assert [code for code, _ in language_choices()] == ["de", "en", "es", "fr", "ru"]
    for language, texts in (("fr", ["Rapport d'essai", "Annexe"]), ("de", ["Prüfbericht", "Anhang"])):
        with translation.override(language):
            assert [translation.gettext(text) for text in ("Test report", "Annex")] == texts
    with pytest.raises(InputError, match="there already"):
        translations.start("de")


def test_a_translation_that_would_break_a_document_is_refused_with_its_line(own_folder):
    path = translations.start("de")
    fill_in(path, {"This revision supersedes %(number)s.": "Ersetzt %(nummer)s."})
    with pytest.raises(InputError, match=r"line \d+"):
        translations.compile_own()
    assert not path.with_suffix(".mo").exists()


def test_a_new_language_has_its_own_plural_forms_and_each_is_checked(own_folder):
    path = translations.start("pl")
    catalogue = polib.pofile(str(path))
    counted = catalogue.find("%(count)d picture is attached.")
    assert counted.msgstr_plural == dict.fromkeys(range(4), "")
    for forms, fault in (([" %(count)d"] * 2, "4 plural forms"), ([" %(count)d"] * 3 + ["wiele"], "must keep")):
        counted.msgstr_plural = dict(enumerate(forms))
        catalogue.save()
        with pytest.raises(InputError, match=fault):
            translations.compile_own()


def test_no_text_hides_in_an_f_string():
    """xgettext does not look into one, so the text would never be translated."""
    hidden = [
        f"{path}:{call.lineno}"
        for folder in ("calculations", "thermweb", "reports")
        for path in (project.ASSETS / folder).rglob("*.py")
        for text in ast.walk(ast.parse(path.read_text()))
        if isinstance(text, ast.JoinedStr)
        for call in ast.walk(text)
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in ("_", "gettext")
        if isinstance(call.args[0], ast.Constant)
    ]
    assert hidden == []
