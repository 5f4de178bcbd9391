"""The audit trail is stored in English, with fields under their names in the code. This words it for its reader."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from django.apps import apps
from django.db.models import Model
from django.utils import translation
from django.utils.text import capfirst
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from calculations.keys import spoken

from .facts import as_shown, lower_first
from .i18n.numbers import MISSING
from .i18n.sentences import key_name

# Within these, the first key is the name of someone's column, or an id.
_THEIR_KEYS = ("mapping", "instruments", "confirmed_rules", "changed_figures")
_BETWEEN_WORDS = re.compile(r"__|(?:^|_)(\d+|[a-z])(?:_|$)")
# The fields that have no label, and the keys within them, listed so that the catalogues have them.
_IN_WORDS = (
    gettext_noop("amends"), gettext_noop("answered"), gettext_noop("author"), gettext_noop("capacities"),
    gettext_noop("caption"), gettext_noop("confirmer"), gettext_noop("count"), gettext_noop("discredited"),
    gettext_noop("document"), gettext_noop("file name"), gettext_noop("fingerprint"), gettext_noop("floor"),
    gettext_noop("inputs"), gettext_noop("instrument"), gettext_noop("instruments"), gettext_noop("logo"),
    gettext_noop("mapped"), gettext_noop("material"), gettext_noop("merged into"), gettext_noop("name"),
    gettext_noop("options"), gettext_noop("owner"), gettext_noop("person"), gettext_noop("pictures"),
    gettext_noop("reason"), gettext_noop("report"), gettext_noop("rests on"), gettext_noop("returned with"),
    gettext_noop("revision"), gettext_noop("roof"), gettext_noop("run"), gettext_noop("secret"),
    gettext_noop("self signed"), gettext_noop("sides"), gettext_noop("size"), gettext_noop("snapshot"),
    gettext_noop("status reason"), gettext_noop("subject"), gettext_noop("submitter"), gettext_noop("supersedes"),
    gettext_noop("once called"), gettext_noop("has pdf"), gettext_noop("new clients"), gettext_noop("new vehicles"),
    gettext_noop("new reports"), gettext_noop("source"), gettext_noop("sheet"), gettext_noop("line"),
    gettext_noop("doubts"), gettext_noop("parts"), gettext_noop("papers"), gettext_noop("earlier"),
    gettext_noop("band"), gettext_noop("bulkhead"), gettext_noop("end"), gettext_noop("position"),
    gettext_noop("compartment"), gettext_noop("class"), gettext_noop("evaporator"), gettext_noop("serial number"),
    gettext_noop("convection"), gettext_noop("role"), gettext_noop("state"), gettext_noop("note"),
    gettext_noop("air tightness"), gettext_noop("doors"), gettext_noop("drains"), gettext_noop("ends"),
    gettext_noop("seals"), gettext_noop("marks"), gettext_noop("plate"), gettext_noop("email"),
    gettext_noop("duplicate"), gettext_noop("content"), gettext_noop("excluded"), gettext_noop("front"),
    gettext_noop("inside film"), gettext_noop("outside film"), gettext_noop("changed figures"),
    gettext_noop("confirmed rules"),
    gettext_noop("valid until"), gettext_noop("vehicle"), gettext_noop("walls"),
)  # fmt: skip


@cache
def _models() -> list[tuple[str, type[Model]]]:
    """By English name, the longest first."""
    with translation.override(None):
        named = [(str(model._meta.verbose_name), model) for model in apps.get_models()]
    return sorted(named, key=lambda each: -len(each[0]))


def model_of(record: str) -> tuple[type[Model] | None, str]:
    """An entry's `record` is a model's name and the record's own."""
    found = ((model, record[len(name) + 1 :]) for name, model in _models() if record.startswith(f"{name} "))
    return next(found, (None, record))


def record_name(record: str) -> str:
    model, own = model_of(record)
    if model is None:
        return record
    if own.startswith("for ") and hasattr(model, "kind_name"):  # a document's draft, which is named after its vehicle
        own = _("for %(vehicle)s") % {"vehicle": own.removeprefix("for ")}
    return f"{capfirst(model._meta.verbose_name)} {own}"


def _in_words(key: str) -> str:
    """A key such as `bulkhead_1_kind` is translated piece by piece."""
    if (whole := key_name(key)) != spoken(key):
        return whole
    return " ".join(key_name(piece) for piece in _BETWEEN_WORDS.split(key) if piece)


def worded_changes(model: type[Model] | None, changes: Mapping[str, list[Any]]) -> Iterator[tuple[str, str, str]]:
    """The name of each field, and its values before and after. There may have been none before."""
    fields = {field.name: field for field in model._meta.concrete_fields} if model else {}
    for key, (before, after) in changes.items():
        root, *within = key.split(".")
        field = fields.get(root)
        labelled = field and not isinstance(field.verbose_name, str)  # a label of ours is lazy
        name = lower_first(field.verbose_name) if field and labelled else _in_words(root)
        if not field and (moved := next((each for _name, each in _models() if each._meta.model_name == root), None)):
            name = str(moved._meta.verbose_name)  # a merge lists what it handed over, by model
        if root in _THEIR_KEYS and within:
            ours = root == "mapping" and len(within) > 1
            rest = [".".join(within[:-1]), _in_words(within[-1])] if ours else [".".join(within)]
        else:
            rest = [_in_words(part) for part in within]
        choices = dict(field.flatchoices) if field else {}
        old = "" if before is None else _value(before, choices)
        yield ", ".join(filter(None, [name, *rest])), old, _value(after, choices)


def _value(value: Any, choices: Mapping[Any, Any]) -> str:
    match value:
        case None | "":
            return MISSING
        case bool():
            return _("yes") if value else _("no")
        case list():
            return "; ".join(_value(each, {}) for each in value) or MISSING
        case dict():
            return ", ".join(f"{_in_words(key)} {_value(each, {})}" for key, each in value.items() if each is not None)
        case "(secret)":
            return _("(secret)")
        case str() if value in choices:
            return str(choices[value])
    return str(as_shown(value))
