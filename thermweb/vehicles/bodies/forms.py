"""The dimensions form, which has only the chosen shape's fields and gives a case file's body."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.arithmetic import evaluated
from calculations.body import SIDES, Body
from calculations.errors import InputError
from calculations.features import KINDS
from calculations.schema import parse
from calculations.shapes import shape_named
from thermweb.common.forms.base import Section
from thermweb.common.forms.fields import MeasurementsField, NumberField, RowsField
from thermweb.common.i18n.sentences import sentence
from thermweb.stations.records.forms import RecordForm

from ..models import Vehicle
from .feature_rows import FeaturesField
from .labels import DIMENSIONS, SHAPES, SIDE_NAMES, shape_choice

THICKNESSES = {
    "thickness": (_("Mean wall thickness"), _("Gives the outside for Method B, where it is not measured.")),
    "side_wall_thickness": (_("Side-wall thickness"), _("For IR on a body wider than 2.50 m.")),
}
AREAS = {"inside_area": _("Inside surface Si"), "outside_area": _("Outside surface Se"), "mean_area": _("Or only S")}
FEATURES_HELP = _(
    "Give each for the surface that has it. One that shapes the whole body, such as a step, belongs on both."
)
DIMENSION_HELP = {
    "dish_depth": _("Blank for flat ends."),
    "band_c": _("0 where there is none."),
    "major_axis": _("The diameter of a round tank."),
    "minor_axis": _("Blank for a round tank."),
}


def _millimetres(metres: list[float | str]) -> None:
    if not all(0.001 <= evaluated(value) <= 1 for value in metres):
        raise forms.ValidationError(_("Give millimetres, from 1 to 1000."))


def _bare(value: Any) -> Any:
    """A single measurement is stored as a number, as a case file has it."""
    if isinstance(value, dict):
        return {key: _bare(each) for key, each in value.items()}
    if isinstance(value, list):
        return value[0] if len(value) == 1 and isinstance(value[0], float | str) else [_bare(each) for each in value]
    return value


class DimensionsForm(RecordForm):
    shape = forms.ChoiceField(label=_("Shape"), choices=SHAPES, widget=forms.RadioSelect)

    class Meta(RecordForm.Meta):
        model = Vehicle
        fields = ["gauge"]

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        stored = self.instance.body
        usual = {"shape": "rounded_roof"} if self.instance.kind == Vehicle.Kind.WAGON else {}
        self.initial["shape"] = shape_choice(stored or usual)
        chosen = self.data["shape"] if self.data.get("shape") in SHAPES else self.initial["shape"]
        self.outline = dict(zip(("shape", "profile"), chosen.split(":"), strict=False))
        form = shape_named(self.outline["shape"], self.outline.get("profile"))
        self.dimensions = {side: form.fields(side) + form.optional for side in SIDES}
        self._add_fields(stored)
        if not self.fields["gauge"].queryset.exists():  # type: ignore[attr-defined]
            del self.fields["gauge"]
        self.layout = [
            *(
                Section(SIDE_NAMES[side], [f"{side}_{name}" for name in names])
                for side, names in self.dimensions.items()
            ),
            Section("", ["compartments", "gauge"]),
            Section(_("Recesses, wheel arches and other features"), list(self.features), FEATURES_HELP, folded=True),
            Section(_("Declared by the maker"), list(THICKNESSES), folded=True),
            Section(_("The maker's areas, for Method A"), list(AREAS), folded=True),
            Section(_("Adjustments"), ["adjustments"], folded=True),
        ]

    def _add_fields(self, stored: dict[str, Any]) -> None:
        self.initial.update({f"{side}_{name}": v for side in SIDES for name, v in stored.get(side, {}).items()})
        self.initial.update({name: value for name, value in stored.items() if name not in ("shape", *SIDES)})
        for side, names in self.dimensions.items():
            if self.initial.get(f"{side}_minor_axis") == self.initial.get(f"{side}_major_axis"):
                self.initial.pop(f"{side}_minor_axis", None)  # so that a round tank stays round when it is corrected
            for name in names:
                label, symbol = DIMENSIONS[name]
                self.fields[f"{side}_{name}"] = MeasurementsField(
                    label=f"{label} {symbol}", unit="m", keeps_working=True, help_text=DIMENSION_HELP.get(name, "")
                )
        for name, (label, help_text) in THICKNESSES.items():
            self.fields[name] = MeasurementsField(
                label=label, unit="mm", scale=0.001, keeps_working=True, help_text=help_text, validators=[_millimetres]
            )
        self.fields |= {name: NumberField(label=label, unit="m²", keeps_working=True) for name, label in AREAS.items()}
        self.fields["adjustments"] = RowsField(
            {
                "name": forms.CharField(label=_("What"), max_length=200),
                "surface": forms.ChoiceField(label=_("Surface"), choices=SIDE_NAMES),
                "area": NumberField(label=_("Area, + or −"), unit="m²", required=True, keeps_working=True),
            },
            label=_("Areas that the formula misses"),
            help_text=_("For what no feature describes. Corrugated sheet counts as its plane."),
        )
        self.features = {
            f"feature_{kind}": kind for kind, each in KINDS.items() if self.outline["shape"] in each.shapes
        }
        for name, kind in self.features.items():
            self.fields[name] = FeaturesField(kind)
            self.initial[name] = [each for each in stored.get("features", ()) if each["kind"] == kind]
        if self.outline["shape"] == "tank":
            self.fields["compartments"] = RowsField(
                {"length": MeasurementsField(label=_("Length"), unit="m", required=True, keeps_working=True)},
                label=_("Compartments, front to back"),
                most=20,
                help_text=_("Leave this blank for a tank of one compartment."),
            )

    def of_other_shapes(self) -> list[tuple[str, str]]:
        """What was typed before the shape was changed. The page carries it, so that changing back loses nothing."""
        sent: Any = self.data
        theirs = (*(f"{side}_" for side in SIDES), "feature_", "compartments-")
        left = [name for name in sent if name.startswith(theirs) and name.partition("-")[0] not in self.fields]
        return [(name, value) for name in left for value in sent.getlist(name)]

    def clean(self) -> None:
        data = self.cleaned_data
        body: dict[str, Any] = dict(self.outline)
        for side, names in self.dimensions.items():
            surface = {name: data[key] for name in (*names, "area") if data.get(key := f"{side}_{name}") is not None}
            if "major_axis" in surface:
                surface.setdefault("minor_axis", surface["major_axis"])
            if "band_b" in surface and self.outline.get("profile") == "bowed":
                surface.setdefault("band_c", [0.0])
            if surface:
                body[side] = surface
        body |= {name: data[name] for name in (*THICKNESSES, "adjustments", "compartments") if data.get(name)}
        if data.get("mean_area") is not None:
            body["mean_area"] = data["mean_area"]
        rows = [(name, number, row) for name in self.features for number, row in enumerate(data.get(name, ()), start=1)]
        body |= {"features": [row for _name, _number, row in rows]} if rows else {}
        try:
            parse(Body, body, "body")
        except InputError as error:
            self._refuse_at_its_row(error, rows)
        else:
            self.instance.body = _bare(body)

    def _refuse_at_its_row(self, error: InputError, rows: list[tuple[str, int, Any]]) -> None:
        match error.field.split("."):
            case ["body", "features", index, key]:
                name, number, _row = rows[int(index)]
                column = getattr(self.fields[name].columns.get(key), "label", self.fields[name].label)  # type: ignore[attr-defined]
                where = {"row": number, "column": column, "error": f"{sentence(error)}."}
                self.add_error(name, gettext("Row %(row)d, %(column)s: %(error)s") % where)
            case _:
                self.refuse(error)
