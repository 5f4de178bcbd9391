"""The form of a wall worksheet: a wall that is typed here, or what a vehicle's own make-up leaves open."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from thermweb.common.forms.fields import RowsField
from thermweb.vehicles.bodies.materials import MaterialField, usual_materials

from ..walls import unknown_materials
from .base import WorksheetForm, grouped, number


def _layer_number(label: str, **options: Any) -> forms.Field:
    return forms.IntegerField(label=label, min_value=0, widget=forms.TextInput({"inputmode": "numeric"}), **options)


def _table(columns: dict[str, forms.Field], **options: Any) -> RowsField:
    """Names get more of the width than numbers do."""
    for key, column in columns.items():
        if key != "part":
            column.widget.attrs["size"] = 60 // len(columns) if key == "material" else 2
    return RowsField(columns, most=20, **options)


def _film_details(side: str) -> dict[str, forms.Field]:
    mean = number(_("Mean temperature"), "°C", _("Takes radiation as 4εσTm³. Blank takes it exactly."))
    return grouped(
        f"{side}_film__flow",
        speed=number(_("Air speed"), "m/s", _("Gives the convection, which is then left blank.")),
        length=number(_("Length L"), "m", _("Of the surface, along the flow.")),
        c=number("C", "", _("Blank gives 0.037, for a plate.")),
        m=number("m", "", _("Blank gives 0.8.")),
        n=number("n", "", _("Blank gives 1/3.")),
        kinematic_viscosity=number(_("Kinematic viscosity ν"), "mm²/s", _("Blank gives 15.1, for air.")),
        conductivity=number(_("Conductivity of the fluid"), "W/m·K", _("Blank gives 0.0257, for air.")),
        prandtl=number(_("Prandtl number"), "", _("Blank gives 0.71, for air.")),
    ) | {f"{side}_film__mean_temperature": mean}


class WallForm(WorksheetForm):
    example = {
        "inside_temperature": 32.5,
        "inside_film__convection": 10.0,
        "inside_film__emissivity": 0.9,
        "outside_temperature": 7.5,
        "outside_film__convection": 6.0,
        "outside_film__emissivity": 0.9,
    }
    example_layers = [
        {"material": "Glass-reinforced polyester", "thickness": 0.002},
        {"material": "Polyurethane foam", "thickness": 0.08},
        {"material": "Glass-reinforced polyester", "thickness": 0.002},
    ]

    def build(self) -> None:
        self.suggestions = {"materials": usual_materials()}
        if self.instance.vehicle:
            self._ask_for_conductivities()
        else:
            self._ask_for_layers()
        for side, title in (("inside", _("Air inside")), ("outside", _("Air outside"))):
            air = {f"{side}_temperature": number(_("Temperature"), "°C", _("As in the test."), required=True)}
            film = grouped(
                f"{side}_film",
                convection=number(_("Convection"), "W/m²K", _("2 to 25 in still air, 25 to 250 in forced air.")),
                emissivity=number(_("Emissivity"), "", _("0.9 for paint. Blank leaves radiation out.")),
            )
            self.add(title, air | film)
        self._ask_for_insets()
        correlation = _("Nu = C·Re^m·Pr^n, for convection that is not known.")
        self.add(_("Inside film from the air speed"), _film_details("inside"), correlation, folded=True)
        self.add(_("Outside film from the air speed"), _film_details("outside"), correlation, folded=True)

    def _ask_for_layers(self) -> None:
        columns = {
            "material": MaterialField(required=False),
            "thickness": number(_("Thickness"), "mm", required=True),
            "conductivity": number("λ", "W/m·K"),
        }
        layers = _table(
            columns, label=_("Layers"), help_text=_("From the inside out. A blank λ is taken from the table.")
        )
        self.add(_("Wall"), {"layers": layers, "area": number(_("Area"), "m²", _("Optional: gives the heat flow."))})

    def _ask_for_conductivities(self) -> None:
        if unknown := unknown_materials(self.instance.vehicle):
            stored = {row["material"]: row for row in self.instance.inputs.get("conductivities", ())}
            self.initial["conductivities"] = [stored.get(name, {"material": name}) for name in unknown]
            columns = {"material": MaterialField(), "conductivity": number("λ", "W/m·K", required=True)}
            help_text = _("The vehicle gives no λ for these, and the table has none.")
            self.add(_("Materials"), {"conductivities": _table(columns, label=_("Conductivity"), help_text=help_text)})

    def _rows(self, label: str, help_text: str, **columns: forms.Field) -> RowsField:
        if self.instance.vehicle:
            choices = [("sides", _("Sides")), ("floor", _("Floor")), ("roof", _("Roof"))]
            columns = {"part": forms.ChoiceField(label=_("Part"), choices=choices), **columns}
        return _table(columns, label=label, help_text=help_text, fewest=1)

    def _ask_for_insets(self) -> None:
        bridges = self._rows(
            _("Bridges"),
            _(
                "Ribs, frames and bearers, each with its share of the area. "
                "Layers count from 1, inside; blank means the one that insulates best."
            ),
            material=MaterialField(required=False),
            share=number(_("Area"), "%", required=True),
            conductivity=number("λ", "W/m·K"),
            first_layer=_layer_number(_("From layer"), required=False),
            last_layer=_layer_number(_("To layer"), required=False),
        )
        contacts = self._rows(
            _("Contacts"),
            _("Faces that are pressed together resist 0.00001 to 0.001 m²K/W."),
            after_layer=_layer_number(_("After layer")),
            resistance=number(_("Resistance"), "m²K/W", required=True),
        )
        gaps = self._rows(
            _("Air gaps"),
            _(
                "Blanks give ε = 0.9, flat faces and still air. "
                "A₁/A₂ is r₁/r₂ for a tank's jacket, and its square for spheres."
            ),
            after_layer=_layer_number(_("After layer")),
            thickness=number(_("Width"), "mm", required=True),
            inner_emissivity=number(_("Inner ε")),
            outer_emissivity=number(_("Outer ε")),
            area_ratio=number("A₁/A₂"),
            convection=number(_("Air"), "W/m²K"),
        )
        self.add(_("Thermal bridges"), {"bridges": bridges}, folded=True)
        self.add(_("Contacts and air gaps"), {"contacts": contacts, "gaps": gaps}, folded=True)
