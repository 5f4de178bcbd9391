"""Filters for figures, dates and stored sentences. Every template has them."""

import math
from typing import Any

from django import template
from django.utils.html import format_html, format_html_join
from django.utils.safestring import SafeString
from django.utils.translation import gettext

from calculations import atp
from calculations.rounding import significant

from .. import facts
from ..changes import model_of, record_name, worded_changes
from ..i18n import numbers
from ..i18n.dates import day, moment, month, respelled, slashed
from ..i18n.sentences import at, sentence

register = template.Library()
for each in (numbers.fixed, numbers.plain, facts.dash, sentence, facts.lower_first, facts.listing, record_name):
    register.filter(each)
for spelling in (day, month, moment, slashed, respelled):
    register.filter(spelling)


@register.filter
def figures(value: Any, count: int = 2) -> str:
    return numbers.MISSING if value is None else numbers.localised(significant(value, count))


@register.filter
def rounded_up(uncertainty: float, places: int) -> str:
    """To the last place of the figure that it belongs to, and never less than it is (JCGM 100, 7.2.6)."""
    return numbers.fixed(math.ceil(round(uncertainty * 10**places, 6)) / 10**places, places)


@register.filter
def treaty(name: str) -> Any:
    """A limit from `calculations.atp`."""
    return getattr(atp, name)


@register.filter
def times(value: Any, factor: float) -> float | None:
    return None if value is None else float(value * factor)


@register.filter
def and_then(text: str) -> str:
    """With a comma for what follows, unless it is blank."""
    return f"{text}, " if text else ""


@register.filter
def translated(text: str) -> str:
    """Text of ours that a result or a snapshot holds in English."""
    return gettext(text) if text else ""


@register.filter
def probability(share: float) -> str:
    """A finite number of draws never shows certainty."""
    if not 0.001 <= share <= 0.999:
        return f"< {numbers.fixed(0.1, 1)} %" if share < 0.5 else f"> {numbers.fixed(99.9, 1)} %"
    return f"{numbers.fixed(100 * share, 1)} %"


@register.filter
def changes(entry: Any) -> SafeString:
    """An audit entry's values, before and after."""
    worded = worded_changes(model_of(entry.record)[0], entry.changes)
    rows = ((at(name, f"{before} → {after}" if before else after),) for name, before, after in worded)
    return format_html('<ul class="changes">{}</ul>', format_html_join("", "<li>{}</li>", rows))
