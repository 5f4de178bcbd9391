"""The table in which the features of one kind are entered, beside the sketch of what to measure."""

from typing import Any

from django import forms
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from calculations.features import KINDS
from thermweb.common.forms.fields import MeasurementsField, RowsField

from .feature_sketches import feature_sketch
from .labels import FACES, FEATURE_DIMENSIONS, SIDE_NAMES

HELP = {
    "recess": _("It makes more room inside."),
    "housing": _("It takes room away, as that of an evaporator does."),
    "chamfer": _("Of a whole edge."),
    "step": _("Cut from an end across the whole width, as for a gooseneck."),
    "over_cab": _("Added to the front across the whole width."),
    "manhole": _("Its neck, up to the cover."),
    "partition": _("It covers a ring of the shell. Its faces are no part of Si."),
}
# Each changes the inside and the outside, so one that is given for only one of them would give a wrong K.
OF_THE_WHOLE_BODY = ("step", "over_cab")


class FeaturesField(RowsField):
    """Its rows are features as a case file has them."""

    def __init__(self, kind: str) -> None:
        self.kind, dimensions = kind, KINDS[kind].dimensions
        columns: dict[str, forms.Field] = {
            name: MeasurementsField(
                label=" ".join(map(str, FEATURE_DIMENSIONS[name])), unit="m", required=True, keeps_working=True
            )
            for name in dimensions
        }
        columns["count"] = forms.IntegerField(
            label=_("How many"), required=False, min_value=1, widget=forms.TextInput({"inputmode": "numeric"})
        )
        sides = {"inside": SIDE_NAMES["inside"]} if kind == "partition" else SIDE_NAMES
        sides = {"both": sides["both"]} | sides if kind in OF_THE_WHOLE_BODY else sides
        columns["surface"] = forms.ChoiceField(label=_("Surface"), choices=sides)
        if "depth" in dimensions:
            columns["face"] = forms.ChoiceField(label=_("Where"), choices={"": "–"} | FACES, required=False)
        super().__init__(columns, label=gettext(KINDS[kind].title), fewest=1, help_text=HELP.get(kind, ""))
        self.sketch = feature_sketch(kind)

    def to_python(self, value: Any) -> list[dict[str, Any]]:
        return [
            {"kind": self.kind} | {key: each for key, each in row.items() if each} for row in super().to_python(value)
        ]

    def validate(self, value: list[dict[str, Any]]) -> None:
        if self.kind in OF_THE_WHOLE_BODY and {row["surface"] for row in value} in ({"inside"}, {"outside"}):
            raise forms.ValidationError(_("This shapes the whole body. Choose both surfaces, or give a row for each."))
