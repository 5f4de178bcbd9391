"""The languages in which documents can be written: English, and each that has a compiled catalogue."""

from pathlib import Path

from django.conf import settings
from django.utils.translation import get_language_info, to_language


def _name(code: str) -> str:
    try:
        return str(get_language_info(code)["name_local"]).capitalize()
    except KeyError:
        return code


def language_choices() -> list[tuple[str, str]]:
    catalogues = (path for folder in settings.LOCALE_PATHS for path in Path(folder).glob("*/LC_MESSAGES/django.mo"))
    codes = {"en", *(to_language(path.parts[-3]) for path in catalogues)}
    return [(code, _name(code)) for code in sorted(codes)]
