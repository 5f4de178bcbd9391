"""The languages of pages and documents: English, and each that has a compiled catalogue."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

from django.conf import settings
from django.utils import translation
from django.utils.functional import lazy
from django.utils.translation import get_language_info, to_language
from django.utils.translation.trans_real import parse_accept_lang_header

from . import dates

# Their catalogues have only the texts that documents print.
DOCUMENTS_ONLY = ("de", "it")


def _name(code: str) -> str:
    try:
        return str(get_language_info(code)["name_local"]).capitalize()
    except KeyError:
        return code


def _codes_in(folder: str | Path) -> set[str]:
    return {to_language(path.parts[-3]) for path in Path(folder).glob("*/LC_MESSAGES/django.mo")}


_shipped_in = cache(_codes_in)


def language_codes(*, of_documents: bool = False) -> list[str]:
    """Those of the pages, or all in which a document can be made."""
    *added, shipped = settings.LOCALE_PATHS
    ours = _shipped_in(shipped) - set(() if of_documents else DOCUMENTS_ONLY)
    return sorted(ours.union(["en"], *map(_codes_in, added)))


def language_choices() -> list[tuple[str, str]]:
    return [(code, _name(code)) for code in language_codes()]


def document_languages() -> list[tuple[str, str]]:
    return [(code, _name(code)) for code in language_codes(of_documents=True)]


def best_language(chosen: str = "", accepted: str = "") -> str:
    """The first that has a catalogue: the `chosen` one, those of a browser's Accept-Language, the installation's."""
    codes = language_codes()
    for wish in (chosen, *(code for code, weight in parse_accept_lang_header(accepted) if weight)):
        kin = (code for code in codes if code.partition("-")[0] == wish.partition("-")[0])
        if found := wish if wish in codes else next(kin, None):
            return found
    return settings.LANGUAGE_CODE


def worded(text: Any, **values: Any) -> Any:
    """A lazy text with its gaps filled, which stays lazy: it is translated when its reader is known."""
    return lazy(lambda: str(text) % values, str)()


@contextmanager
def speaking(language: str, date_format: str = "") -> Iterator[None]:
    """For a person to read. Without `date_format`, dates are written as is usual in the language."""
    with translation.override(language), dates.override(dates.FORMATS.get(date_format) or dates.usual_format()):
        yield


@contextmanager
def for_the_record(language: str | None = None) -> Iterator[None]:
    """For what is stored, hashed or signed, whoever is at work: in English or a document's language, year first."""
    with translation.override(language), dates.override(dates.ISO):
        yield
