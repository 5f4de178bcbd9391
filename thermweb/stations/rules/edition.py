"""What a station has confirmed, as its documents keep and print it."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from calculations.edition import OURS, RULES, Rules
from thermweb.common.facts import joined, listing, quantity
from thermweb.common.i18n.dates import day
from thermweb.common.stored import Stored

from ..models import Station


class Edition(Stored):
    """`confirmed` has the day for each key of `RULES` that is. `figures` are those that differ from Thermweb's."""

    name: str = ""
    confirmed: dict[str, date] = {}
    figures: dict[str, Any] = {}

    @property
    def rules(self) -> Rules:
        return Rules.model_validate(self.figures)

    def for_a_case(self, keys: Iterable[str]) -> dict[str, Any]:
        """The key `rules`, where a figure of these rules is changed."""
        changed = {name: self.figures[name] for key in keys for name in RULES[key].figures if name in self.figures}
        return {"rules": changed} if changed else {}

    def judged_by(self, keys: Iterable[str] = ()) -> list[str]:
        """For a report on which these rules bear."""
        keys = [*keys, "forms"]
        days = [self.confirmed[key] for key in keys if key in self.confirmed] or self.confirmed.values()
        if not (self.name and days):
            found = [
                _(
                    "Judged by the text of ATP of July 2015, with the amendments on surfaces of 2017 and 2024 and that "
                    "on checks in service of 2022."
                )
            ]
            unread = _("These rules are recalled from later editions, and the station has not confirmed them")
        else:
            text = _("Judged by this edition of ATP: %(name)s. The station confirmed its rules against it on %(day)s.")
            found, unread = [text % {"name": self.name, "day": day(max(days))}], _("Not confirmed against it")
        if unconfirmed := [_(RULES[key].title) for key in keys if key not in self.confirmed]:
            found.append(joined(unread, ": ", listing(unconfirmed)))
        if changed := [self._change(name) for name in self.for_a_case(keys).get("rules", ())]:
            found.append(joined(_("Figures that the station has changed"), ": ", listing(changed)))
        return [*found, _("Paragraphs are numbered as in Annex 1, Appendix 2 of the text of July 2015.")]

    def _change(self, name: str) -> str:
        figures = {"figure": title_of(name), "new": shown(self.rules, name), "old": shown(OURS, name)}
        return _("%(figure)s, %(new)s in place of %(old)s") % figures


def edition_of(station: Station) -> Edition:
    return Edition(name=station.edition, confirmed=station.confirmed_rules, figures=station.changed_figures)


def title_of(figure: str) -> str:
    return _(Rules.model_fields[figure].title or "")


def unit_of(figure: str) -> str:
    extra: Any = Rules.model_fields[figure].json_schema_extra or {}
    return _(unit) if (unit := extra.get("unit")) else ""


def shown(rules: Rules, figure: str) -> str:
    value = getattr(rules, figure)
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    return day(value) if isinstance(value, date) else quantity(value, unit_of(figure))


def listed(edition: Edition) -> list[dict[str, Any]]:
    """Each rule with its day, and its figures as Thermweb and the station have them."""
    return [
        {
            "key": key,
            "rule": rule,
            "confirmed": edition.confirmed.get(key),
            "figures": [(title_of(name), shown(OURS, name), shown(edition.rules, name)) for name in rule.figures],
        }
        for key, rule in RULES.items()
    ]
