"""The forecast of a running K test, in words."""

from typing import NamedTuple

from django import template
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from calculations import atp
from calculations.steady.analysis import LogSummary
from thermweb.common.i18n.numbers import fixed

register = template.Library()

WITHHELD = {
    "too_early": gettext_lazy("It is too early to say what K the test is heading for."),
    "poor_fit": gettext_lazy("There is no forecast: its model does not fit the readings so far."),
    "power_signal": gettext_lazy("There is no forecast: the readings of the power are in doubt."),
    "slow_body": gettext_lazy(
        "There is no forecast yet: the readings cannot rule out a heavy body that takes days to settle."
    ),
    "surroundings": gettext_lazy(
        "There is no forecast: the outside temperature changes more than it does in a test chamber."
    ),
    "few_readings": gettext_lazy(
        "There is no forecast: the readings are too far apart, or the counter's steps are too large."
    ),
    "gaps": gettext_lazy("There is no forecast: too much of the log is missing."),
    "small_difference": gettext_lazy("There is no forecast: the inside is less than 10 K warmer than the outside."),
    "no_heating": gettext_lazy("There is no forecast: the heaters are off, or their meter reads nothing."),
}


class Advice(NamedTuple):
    headline: str
    details: list[str]


@register.filter
def forecast_in_words(log: LogSummary | None) -> Advice | None:
    if log is None or log.forecast is None:
        return Advice(str(WITHHELD[log.forecast_withheld]), []) if log and log.forecast_withheld else None
    found = log.forecast
    figures = {name: fixed(getattr(found, name), 3) for name in ("k", "low", "high")}
    chances = {name: _chance(share) for name, share in found.chances.items()}
    details = [_("The chance of IR is %(IR)s, of IN %(IN)s, and of neither %(none)s.") % chances]
    if found.heater_power is not None:
        details.append(
            _("If the heaters are set by hand, %(power)s W would bring ΔT to %(difference)s K.")
            % {"power": fixed(found.heater_power, 0), "difference": fixed(atp.NOMINAL_TEMPERATURE_DIFFERENCE, 0)}
        )
    details.append(_("A forecast is advice. It is no part of the result or the report."))
    return Advice(_("K is heading for %(k)s W/m²K, with a 95 %% interval of %(low)s to %(high)s.") % figures, details)


def _chance(share: float) -> str:
    """A model never shows certainty."""
    return "< 1 %" if share < 0.01 else "> 99 %" if share > 0.99 else f"{fixed(100 * share, 0)} %"
