"""The form for a multi-temperature layout."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from typing import Any

from django import forms
from django.utils.safestring import SafeString
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from calculations import atp
from calculations.appliances.multi_temperature import situation
from calculations.body import LARGEST_AREA, Body
from calculations.errors import InputError
from calculations.schema import parse
from thermweb.common.facts import as_sentence, joined, lower_first, quantity
from thermweb.common.forms.base import Section
from thermweb.common.forms.fields import NumberField
from thermweb.common.i18n.sentences import sentence
from thermweb.runs.models import Run
from thermweb.stations.models import Person
from thermweb.stations.models.station import within

from ..appliance.forms import REPORT, InputsForm
from . import case, units
from .facts import BULKHEAD_KINDS, FLOORS, bulkhead_name, compartment_name
from .plan import Plan
from .services import save_layout

NONE = {"": "–"}


def _choice(label: Any, choices: Any = (), **options: Any) -> forms.ChoiceField:
    return forms.ChoiceField(label=label, choices=NONE | dict(choices), required=False, **options)


def _bulkhead_fields() -> dict[str, forms.Field]:
    return {
        "kind": _choice(_("Kind"), BULKHEAD_KINDS),
        "thickness": NumberField(label=_("Insulation"), unit="mm", scale=0.001, validators=[_a_thickness]),
        "position": NumberField(label=_("Position"), unit="m"),
        "end": NumberField(label=_("Movable up to"), unit="m"),
        "section": forms.IntegerField(label=_("Section, if longitudinal"), required=False, min_value=1, max_value=9),
    }


def _a_thickness(metres: float) -> None:
    if metres > 1:
        raise forms.ValidationError(_("No bulkhead is that thick."))


def _compartment_fields() -> dict[str, forms.Field]:
    classes = {letter: f"{letter} ({quantity(case.coldest([letter]), '°C')})" for letter in atp.EQUIPMENT_CLASSES["F"]}
    return {
        "class": _choice(_("Class"), classes),
        "serial_number": forms.CharField(label=_("Serial number of the evaporator"), max_length=60, required=False),
        "evaporator": _choice(_("Evaporator")),
    }


def _groups() -> Iterator[tuple[str, dict[str, forms.Field]]]:
    """The title and the fields of each bulkhead and each compartment."""
    for number in case.BULKHEADS:
        yield bulkhead_name(number), {f"bulkhead_{number}_{key}": each for key, each in _bulkhead_fields().items()}
    for number in case.COMPARTMENTS:
        fields = _compartment_fields()
        yield compartment_name(number), {f"compartment_{number}_{key}": each for key, each in fields.items()}


def full_label(name: str) -> str:
    """Of a field of a bulkhead or a compartment, away from its heading."""
    return next((joined(title, ", ", lower_first(of[name].label)) for title, of in _groups() if name in of), "")


class MultiForm(InputsForm):
    template_name = "runs/kinds/multi_temperature/form.html"

    logs = None  # type: ignore[assignment]
    k = NumberField(
        label=gettext_lazy("K of the outer body"),
        unit="W/m²K",
        validators=within(0.01, 20),
        help_text=gettext_lazy("The finding counts only while the body's K is no higher than this."),
    )
    mean_area = NumberField(label=gettext_lazy("Mean surface S"), unit="m²", validators=within(0.5, LARGEST_AREA))
    floor = _choice(gettext_lazy("Floor"), FLOORS)
    appliance = _choice(
        gettext_lazy("Host unit"), help_text=gettext_lazy("One of the vehicle's appliances that has a unit model.")
    )

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.vehicle = self.instance.vehicle
        self.body = parse(Body, self.vehicle.body, "body")
        self._add_groups()
        hosts = {str(each.pk): f"{each.unit_model} {each.serial_number}".strip() for each in units.hosts(self.vehicle)}
        self._offer("appliance", hosts)
        evaporators = {str(each.pk): str(each) for each in units.evaporators(self.vehicle)}
        for number in case.COMPARTMENTS:
            self._offer(f"compartment_{number}_evaporator", evaporators)
        self.initial.update(self.instance.inputs)
        if len(hosts) == 1 and self.initial.get("appliance") not in hosts:
            self.initial["appliance"] = next(iter(hosts))
        if "floor" not in self.instance.inputs:  # this form was never saved
            self.initial.update(case.rounded_up(self.initial))
        self.fields["tested_on"].label, self.fields["tested_on"].help_text = _("Date of the calculation"), ""

    def _add_groups(self) -> None:
        helps = {
            "bulkhead_1_kind": _(
                "List transverse bulkheads from the front, at their distance from it. They cut the body into sections, "
                "counted from 1. A longitudinal one runs along one section, at its distance from the left wall."
            ),
            "compartment_1_class": _("Compartments are counted from the front, and within a section from the left."),
        }
        always = (*helps, "compartment_2_class")
        sections = []
        for title, fields in _groups():
            self.fields.update(fields)
            first = next(iter(fields))
            sections.append(Section(title, list(fields), helps.get(first, ""), folded=first not in always))
        self.grouped = [name for section in sections for name in section.names]
        self.layout = [Section(_("Body and unit"), ["k", "mean_area", "floor", "appliance"]), *sections, REPORT]

    def _offer(self, name: str, choices: dict[str, str]) -> None:
        field = self.fields[name]
        assert isinstance(field, forms.ChoiceField)
        field.choices = list((NONE | choices).items())

    @property
    def kept(self) -> list[str]:
        return super().kept + getattr(self, "grouped", [])

    def clean(self) -> None:
        """Each part is checked by itself, so that what is only missing hides no fault elsewhere."""
        super().clean()
        data = dict(self.cleaned_data)
        self._refuse_strays(data)
        numbers = case.COMPARTMENTS[: len(case.bulkhead_numbers(data)) + 1]
        classes = [letter for number in numbers if (letter := data.get(f"compartment_{number}_class"))]
        checks: list[Callable[[], Any]] = [
            lambda: case.geometry(data, case.inside_of(self.body)),
            partial(units.host, self.vehicle, data, case.coldest(classes)),
            *([] if self.body.is_tank else [partial(case.mean_area, data, self.body)]),
            *(partial(case.thickness, data, number) for number in case.BULKHEADS),
            *(partial(units.evaporator, self.vehicle, data, number) for number in numbers),
        ]
        for check in checks:
            try:
                check()
            except InputError as error:
                if error.code != "missing":
                    self.add_error(self.field_for(error.field), as_sentence(sentence(error)))

    def _refuse_strays(self, data: dict[str, Any]) -> None:
        """Nothing that was typed is left out of the calculation unasked."""

        def filled(stem: str) -> list[str]:
            return [name for name in self.grouped if name.startswith(stem) and data.get(name) not in (None, "")]

        sectioned = any("transverse" in data.get(f"bulkhead_{number}_kind", "") for number in case.BULKHEADS)
        for number in case.BULKHEADS:
            kind, section = f"bulkhead_{number}_kind", f"bulkhead_{number}_section"
            if filled(f"bulkhead_{number}") and not data.get(kind):
                self.add_error(kind, _("Choose its kind, or clear its figures."))
            elif data.get(section) and "transverse" in data.get(kind, ""):
                self.add_error(section, _("Only a longitudinal bulkhead has a section."))
            elif (
                "longitudinal" in data.get(kind, "")
                and not data.get(section)
                and sectioned
                and section not in self.errors
            ):
                self.add_error(section, _("Say in which section it stands."))
        count = max((number for number in case.BULKHEADS if filled(f"bulkhead_{number}")), default=1) + 1
        for number in case.COMPARTMENTS[count:]:
            for name in filled(f"compartment_{number}")[:1]:
                self.add_error(
                    name,
                    ngettext(
                        "The bulkheads make only %(count)d compartment.",
                        "The bulkheads make only %(count)d compartments.",
                        count,
                    )
                    % {"count": count},
                )

    def plan(self) -> SafeString | None:
        """With as many of the bulkheads as are possible so far, each in the middle of its range."""
        try:
            inside = case.inside_of(self.body)
        except InputError:
            return None
        data = dict(self.initial)
        if self.is_bound:
            self.is_valid()
            data = dict(self.cleaned_data)
        for last in reversed(case.BULKHEADS):
            with suppress(InputError):
                bulkheads = (layout := case.geometry(data, inside)).bulkheads
                numbers = case.COMPARTMENTS[: len(bulkheads) + 1]
                at = situation(layout, [sum(each.position) / 2 for each in bulkheads], [atp.CHILLED] * len(numbers))
                classes = [data.get(f"compartment_{number}_class", "") for number in numbers]
                return Plan(inside).of(bulkheads, at, classes, worst=False)
            data.pop(f"bulkhead_{last}_kind", None)
        return Plan(inside).empty()

    def problems(self) -> list[str]:
        """Those of the layout, to stand beside the plan."""
        names = [name for name in self.kept if name in self.errors]
        return [joined(full_label(name) or self.fields[name].label, ": ", self.errors[name][0]) for name in names]

    def store(self, actor: Person) -> Run:
        return save_layout(run=self.record(), actor=actor)
