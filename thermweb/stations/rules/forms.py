"""The form on which the technical manager confirms the rules, or changes their figures."""

from collections.abc import Iterator
from datetime import date
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext as _

from calculations.edition import OURS, RULES, Rules
from calculations.errors import InputError
from calculations.schema import parse
from thermweb.common.forms.base import Section
from thermweb.common.forms.fields import DateField, NumberField
from thermweb.common.i18n.dates import day

from ..models import Station
from ..records.forms import RecordForm
from .edition import edition_of, shown, title_of, unit_of


def _field_for(figure: str) -> forms.Field:
    options: dict[str, Any] = {"label": title_of(figure)}
    if isinstance(ours := getattr(OURS, figure), bool):
        return forms.BooleanField(required=False, **options)
    options |= {"required": True, "help_text": _("Thermweb has %(figure)s.") % {"figure": shown(OURS, figure)}}
    if isinstance(ours, date):
        return DateField(**options)
    return NumberField(unit=unit_of(figure), large=ours >= 1000, **options)


class RulesForm(RecordForm):
    """A confirmation keeps its day until its figures change. Under another edition, each has to be given again."""

    class Meta(RecordForm.Meta):
        model = Station
        fields = ["edition"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.was = edition_of(self.instance)
        for key, rule in RULES.items():
            since = self.was.confirmed.get(key)
            self.fields[f"confirm_{key}"] = forms.BooleanField(
                label=_("Confirmed against our edition"),
                required=False,
                initial=bool(since),
                help_text=_("Since %(day)s.") % {"day": day(since)}
                if since
                else rule.until_confirmed and _(rule.until_confirmed),
            )
            self.fields |= {name: _field_for(name) for name in rule.figures}
        self.initial.update(dict(self.was.rules))
        self.fields["checked_again"] = forms.BooleanField(
            label=_("Each rule that stays ticked has been checked against the new edition"), required=False
        )
        if not self.was.confirmed:
            del self.fields["checked_again"]
        self.layout = [Section("", ["edition", "checked_again"]), *self._sections()]

    def _sections(self) -> Iterator[Section]:
        for key, rule in RULES.items():
            yield Section(_(rule.title), [*rule.figures, f"confirm_{key}"], " ".join([_(rule.words), _(rule.source)]))

    def clean(self) -> None:
        super().clean()
        data = self.cleaned_data
        try:
            rules = parse(Rules, {name: data[name] for name in Rules.model_fields if name in data})
        except InputError as error:
            self.refuse(error)
            return
        ticked, changed = [key for key in RULES if data[f"confirm_{key}"]], rules.changed()
        for key in (key for key, rule in RULES.items() if key not in ticked and changed.keys() & rule.figures):
            self.add_error(f"confirm_{key}", _("Confirm the changed figure, or put Thermweb's back."))
        renamed = data.get("edition") != self.was.name
        if ticked and data.get("edition") == "":
            self.add_error("edition", _("Name the edition against which the rules are confirmed."))
        elif renamed and self.was.confirmed.keys() & ticked and not data["checked_again"]:
            self.add_error("checked_again", _("Say so, or untick the rules that are not yet checked."))
        kept = {
            key: since
            for key, since in self.was.confirmed.items()
            if not renamed and all(getattr(rules, name) == getattr(self.was.rules, name) for name in RULES[key].figures)
        }
        self.instance.confirmed_rules = {key: kept.get(key, timezone.localdate()).isoformat() for key in ticked}
        self.instance.changed_figures = changed
