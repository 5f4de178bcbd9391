"""A station's own translations. They live in the data folder, and take the place of those that ship."""

import gettext
import re
from io import BytesIO
from pathlib import Path

import polib
from django.conf import settings
from django.utils.translation import to_locale

from calculations.errors import InputError

_GAP = re.compile(r"%(?:\(\w+\))?[.\d]*[a-zA-Z%]?|<[^>]*>?")


def _catalogue(folder: Path, language: str) -> Path:
    return folder / to_locale(language) / "LC_MESSAGES" / "django.po"


def start(language: str) -> Path:
    """A copy of the catalogue that ships for this language, or else an empty one."""
    if not re.fullmatch(r"[a-z]{2,3}(-[a-z]{2,4})?", language):
        raise InputError(f"{language!r} is not a language code such as de or pt-br")
    own, shipped = (Path(folder) for folder in settings.LOCALE_PATHS)
    target = _catalogue(own, language)
    if target.exists():
        raise InputError(f"{target} is there already. Edit it, then run `thermweb translations compile`")
    known = _catalogue(shipped, language).exists()
    catalogue = polib.pofile(str(_catalogue(shipped, language if known else "fr")), wrapwidth=0)
    if not known:
        for entry in catalogue:
            entry.msgstr = ""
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
        if entry.msgstr and sorted(_GAP.findall(entry.msgid)) != sorted(_GAP.findall(entry.msgstr)):
            raise InputError(
                f"{path}, line {entry.linenum}: the translation must keep every %(name)s and <tag> as it is"
            )
    return content


def compile_own() -> list[Path]:
    sources = sorted(Path(settings.LOCALE_PATHS[0]).glob("*/LC_MESSAGES/django.po"))
    for path, content in [(path, compiled(path)) for path in sources]:
        path.with_suffix(".mo").write_bytes(content)
    return sources
