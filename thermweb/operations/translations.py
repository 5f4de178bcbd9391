"""A station's own translations. They live in the data folder, and take the place of those that ship."""

import gettext
import re
from io import BytesIO
from pathlib import Path

import django.conf
import polib
from django.conf import settings
from django.utils.translation import to_locale

from calculations.errors import InputError
from thermweb.common.i18n.languages import DOCUMENTS_ONLY

_GAP = re.compile(r"%\(\w*\)?[.\d]*[a-zA-Z]?|%[a-zA-Z%]?|\{\w*\}|<(?:[^>\s][^>]*>?)?")
_ONE_OR_MORE = "nplurals=2; plural=(n != 1);"


def _catalogue(folder: Path, language: str) -> Path:
    return folder / to_locale(language) / "LC_MESSAGES" / "django.po"


def plural_rule(language: str) -> str:
    """Django's for this language, or else the English one."""
    known = _catalogue(Path(django.conf.__file__).parent / "locale", language)
    return str(polib.pofile(str(known)).metadata.get("Plural-Forms", _ONE_OR_MORE) if known.exists() else _ONE_OR_MORE)


def plural_forms(catalogue: polib.POFile) -> int:
    found = re.search(r"nplurals\s*=\s*(\d+)", catalogue.metadata.get("Plural-Forms", ""))
    return int(found[1]) if found else 2


def fault_of(entry: polib.POEntry, forms: int) -> str:
    """Why this translation would break a page or a document, if it would."""
    if entry.msgid_plural and sorted(entry.msgstr_plural) != list(range(forms)):
        return f"the translation must have {forms} plural forms"
    gaps = sorted(_GAP.findall(entry.msgid_plural or entry.msgid))
    if any(sorted(_GAP.findall(text)) != gaps for text in entry.msgstr_plural.values() or [entry.msgstr]):
        return "the translation must keep every %(name)s and <tag> as it is"
    return ""


def start(language: str) -> Path:
    """A copy of the catalogue that ships for this language, or else an empty one."""
    if not re.fullmatch(r"[a-z]{2,3}(-[a-z]{2,4})?", language):
        raise InputError(f"{language!r} is not a language code such as de or pt-br")
    own, shipped = (Path(folder) for folder in settings.LOCALE_PATHS)
    target = _catalogue(own, language)
    if target.exists():
        raise InputError(f"{target} is there already. Edit it, then run `thermweb translations compile`")
    known = _catalogue(shipped, language)
    whole = known.exists() and language not in DOCUMENTS_ONLY
    catalogue = polib.pofile(str(known if whole else _catalogue(shipped, "fr")), wrapwidth=0)
    if not whole:
        some = {each.msgid_with_context: each for each in (polib.pofile(str(known)) if known.exists() else ())}
        catalogue.metadata["Plural-Forms"] = plural_rule(language)
        for entry in catalogue:
            blank = dict.fromkeys(range(plural_forms(catalogue)), "") if entry.msgid_plural else {}
            ours = some.get(entry.msgid_with_context)
            entry.msgstr, entry.msgstr_plural = (ours.msgstr, ours.msgstr_plural) if ours else ("", blank)
        catalogue.header = "Thermweb. An entry that is left empty stays in English."
        catalogue.metadata["Language"] = to_locale(language)
    target.parent.mkdir(parents=True, exist_ok=True)
    catalogue.save(str(target))
    return target


def compiled(path: Path) -> bytes:
    """Refuses a translation whose gaps or tags differ from the original's, since no document could be made with it."""
    try:
        catalogue = polib.pofile(path.read_text("utf-8-sig"), encoding="utf-8")
        content = bytes(catalogue.to_binary())
        gettext.GNUTranslations(BytesIO(content))
    except UnicodeDecodeError:
        raise InputError(f"{path} must be saved as UTF-8") from None
    except (OSError, ValueError, LookupError) as error:
        raise InputError(f"{path}: {error}") from None
    for entry in catalogue.translated_entries():
        if fault := fault_of(entry, plural_forms(catalogue)):
            raise InputError(f"{path}, line {entry.linenum}: {fault}")
    return content


def compile_own() -> list[Path]:
    sources = sorted(Path(settings.LOCALE_PATHS[0]).glob("*/LC_MESSAGES/django.po"))
    for path, content in [(path, compiled(path)) for path in sources]:
        path.with_suffix(".mo").write_bytes(content)
    return sources
