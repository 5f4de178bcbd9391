"""The case of a wall worksheet: one wall, or the parts of a body."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from ..errors import InputError
from ..materials import CONDUCTIVITIES, usual_name
from ..schema import CaseFile, Number, Schema
from ..text import gettext_noop
from .quantities import (
    Area,
    Celsius,
    Coefficient,
    Conductivity,
    Fraction,
    Resistance,
    Size,
    Speed,
    between,
    exactly_one,
)

MOST_LAYERS = 200

Name = Annotated[str, Field(max_length=200)]
Thickness = Annotated[Number, between(1e-7, 10, "m")]
Position = Annotated[int, Field(strict=True, ge=0)]


def tabulated(material: str) -> float | None:
    """The table's λ for a material, by its own name or a trade name.

    >>> tabulated(" plywood"), tabulated("Cork")
    (0.13, None)
    """
    return CONDUCTIVITIES.get(usual_name(material) or "")


class Solid(Schema):
    material: Name = ""
    conductivity: Conductivity | None = Field(None, description="Left out, the table's for the material.")

    @property
    def known_conductivity(self) -> float:
        if found := self.conductivity or tabulated(self.material):
            return found
        if self.material:
            raise InputError(
                gettext_noop("is needed, since “%(material)s” is not in the table of materials"),
                "conductivity",
                code="missing",
                values={"material": self.material},
            )
        raise InputError(gettext_noop("is needed, since no material is named"), "conductivity", code="missing")

    @model_validator(mode="after")
    def _conducts(self) -> Self:
        assert self.known_conductivity
        return self


class Layer(Solid):
    thickness: Thickness


class Bridge(Solid):
    """A rib, frame or bearer that takes the place of some layers over a share of the area."""

    share: Annotated[Number, between(1e-7, 1)]
    first_layer: Position | None = Field(None, description="From 1. Left out, the layer that insulates best.")
    last_layer: Position | None = None


class Contact(Schema):
    after_layer: Position
    resistance: Resistance


class Gap(Schema):
    after_layer: Position
    thickness: Thickness
    inner_emissivity: Fraction = 0.9
    outer_emissivity: Fraction = 0.9
    area_ratio: Fraction = 1.0
    convection: Annotated[Number, between(0, 1000, "W/m²K")] | None = Field(None, description="0 for a vacuum.")


class Flow(Schema):
    """Nu = C·Reᵐ·Prⁿ. The defaults are for air at 20 °C in turbulent flow along a plate."""

    speed: Speed
    length: Size
    c: Annotated[Number, between(0.001, 10)] = 0.037
    m: Annotated[Number, between(0, 1)] = 0.8
    n: Annotated[Number, between(0, 1)] = 1 / 3
    kinematic_viscosity: Annotated[Number, between(1e-8, 0.01, "m²/s")] = 1.51e-5
    conductivity: Conductivity = 0.0257
    prandtl: Annotated[Number, between(0.001, 1e5)] = 0.71


class Film(Schema):
    convection: Coefficient | None = None
    flow: Flow | None = None
    emissivity: Fraction | None = None
    mean_temperature: Celsius | None = Field(None, description="Given, radiation is taken as 4εσTm³.")

    @model_validator(mode="after")
    def _complete(self) -> Self:
        exactly_one(self, "convection", "flow")
        if self.mean_temperature is not None and self.emissivity is None:
            raise InputError(gettext_noop("is needed beside the mean temperature"), "emissivity", code="missing")
        return self


def _as_film(value: Any) -> Any:
    return value if isinstance(value, dict | Film) else {"convection": value}


FilmOrNumber = Annotated[Film, BeforeValidator(_as_film, json_schema_input_type=float | Film)]


class MakeUp(Schema):
    """Layers run from the inside out, and are counted from 1."""

    layers: list[Layer] = Field(default_factory=list, max_length=MOST_LAYERS)
    bridges: list[Bridge] = Field(default_factory=list, max_length=20)
    contacts: list[Contact] = Field(default_factory=list, max_length=20)
    gaps: list[Gap] = Field(default_factory=list, max_length=20)

    @property
    def depth(self) -> float:
        return sum(layer.thickness for layer in self.layers) + sum(gap.thickness for gap in self.gaps)

    def crossed_by(self, bridge: Bridge) -> range:
        """The numbers of the layers that a bridge takes the place of."""
        resistances = [layer.thickness / layer.known_conductivity for layer in self.layers]
        first = resistances.index(max(resistances)) + 1 if bridge.first_layer is None else bridge.first_layer
        return range(first, (first if bridge.last_layer is None else bridge.last_layer) + 1)

    def check(self) -> None:
        count = len(self.layers)
        if not count:
            raise InputError(gettext_noop("is missing: a wall needs at least one layer"), "layers", code="missing")
        for key in ("contacts", "gaps"):
            for index, each in enumerate(getattr(self, key)):
                if each.after_layer > count:
                    raise InputError(
                        gettext_noop("must be from 0 to %(count)s, the last layer"),
                        f"{key}.{index}.after_layer",
                        code="out_of_range",
                        values={"count": count},
                    )
        for index, bridge in enumerate(self.bridges):
            crossed = self.crossed_by(bridge)
            if not 1 <= crossed.start <= count:
                raise InputError(
                    gettext_noop("must be from 1 to %(count)s, the last layer"),
                    f"bridges.{index}.first_layer",
                    code="out_of_range",
                    values={"count": count},
                )
            if not crossed or crossed[-1] > count:
                raise InputError(
                    gettext_noop("must be from %(first)s to %(count)s"),
                    f"bridges.{index}.last_layer",
                    code="out_of_range",
                    values={"first": crossed.start, "count": count},
                )
        if sum(bridge.share for bridge in self.bridges) >= 1:
            raise InputError(
                gettext_noop("must leave some of the area to the wall itself"), "bridges", code="out_of_range"
            )


class Part(MakeUp):
    name: Name
    area: Area = Field(description="The mean of its inside and outside areas.")

    @model_validator(mode="after")
    def _possible(self) -> Self:
        self.check()
        return self


class WallCase(MakeUp, CaseFile):
    worksheet: Literal["wall"]
    inside_film: FilmOrNumber | None = None
    outside_film: FilmOrNumber | None = None
    inside_temperature: Celsius = 32.5
    outside_temperature: Celsius = 7.5
    area: Area | None = Field(None, description="Of the one wall; or S, which is otherwise the sum of the parts.")
    parts: list[Part] = Field(default_factory=list, max_length=20)

    @model_validator(mode="after")
    def _wall_or_parts(self) -> Self:
        if not self.parts:
            self.check()
        elif own := next((key for key in MakeUp.model_fields if getattr(self, key)), None):
            raise InputError(gettext_noop("cannot stand beside parts, which have their own"), own, code="inconsistent")
        return self
