"""The `body` of a case: what was measured or declared, and the refusal of what no body can be."""

import math
from collections.abc import Mapping
from statistics import fmean
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PlainValidator, model_validator

from .arithmetic import evaluated
from .calibration import Curve, beyond_notes
from .errors import InputError
from .features import KINDS, misfit, most_that_fit
from .features import PARTITION_SHARE as PARTITION_SHARE
from .keys import spoken
from .rounding import at_least, at_most
from .schema import Number, Positive, Schema
from .shapes import Dimensions, Shape, shape_named
from .text import Note, gettext_noop

SIDES = ("inside", "outside")

# No vehicle reaches these, so a value beyond one was typed in another unit.
LONGEST = 60.0  # m
WIDEST = 10.0  # m
SMALLEST = 0.05  # m
THICKEST_WALL = 1.0  # m
LARGEST_AREA = 2000.0  # m²
USUAL_WALL = 0.25  # m, at most
# Repeated measurements further from their mean than this share hold a slip of the hand.
WIDEST_SCATTER = 0.25


def _measurements(smallest: float, largest: float) -> PlainValidator:
    def validate(given: Any) -> list[float]:
        values = list(map(evaluated, given if isinstance(given, list | tuple) else [given]))
        if not values or not all(isinstance(v, int | float) and not isinstance(v, bool) for v in values):
            raise InputError(gettext_noop("must be a number, or a list of repeated measurements"))
        for value in values:
            if isinstance(value, float) and not math.isfinite(value):
                raise InputError(gettext_noop("must be a finite number"))
            if value > largest:
                shown = str(value).removesuffix(".0")[:20]
                raise InputError(
                    gettext_noop("%(length)s m is more than any body has: give metres, not millimetres or centimetres"),
                    code="out_of_range",
                    values={"length": shown},
                )
            if value < smallest:
                raise InputError(
                    gettext_noop("must be at least %(least)s m"), code="out_of_range", values={"least": f"{smallest:g}"}
                )
        mean = fmean(values)
        if max(abs(value - mean) for value in values) > max(WIDEST_SCATTER * mean, SMALLEST):
            raise InputError(
                gettext_noop("%(least)s and %(most)s m are too far apart to be the same dimension"),
                code="inconsistent",
                values={"least": f"{min(values):g}", "most": f"{max(values):g}"},
            )
        return [float(value) for value in values]

    return PlainValidator(validate, json_schema_input_type=float | list[float])


def _area(value: float) -> float:
    if not 0.5 <= value <= LARGEST_AREA:
        raise InputError(
            gettext_noop("%(area)s m² is not the surface of a body: give square metres"),
            code="out_of_range",
            values={"area": f"{value:g}"},
        )
    return value


Length = Annotated[list[float], _measurements(SMALLEST, LONGEST)]
Width = Annotated[list[float], _measurements(SMALLEST, WIDEST)]
Depth = Annotated[list[float], _measurements(0, WIDEST)]
Thickness = Annotated[list[float], _measurements(0.001, THICKEST_WALL)]
Small = Annotated[list[float], _measurements(0.001, LONGEST)]
_WORKED_OUT = BeforeValidator(evaluated)
Area = Annotated[Positive, AfterValidator(_area), _WORKED_OUT]


class Surface(Schema):
    """The inside or the outside. Which dimensions apply depends on the shape."""

    area: Area | None = None
    length: Length | None = None
    width: Width | None = None
    height: Width | None = None
    wall_height: Width | None = None
    major_axis: Width | None = None
    minor_axis: Width | None = None
    dish_depth: Depth | None = None
    length_a: Length | None = None
    length_b: Length | None = None
    length_c: Length | None = None
    width_a: Width | None = None
    width_b: Width | None = None
    width_c: Width | None = None
    band_a: Width | None = None
    band_b: Width | None = None
    band_c: Depth | None = None

    def measurements(self) -> dict[str, list[float]]:
        return {name: values for name, values in self if name != "area" and values is not None}


class Adjustment(Schema):
    """An area that neither the shape's formula nor a feature gives."""

    name: str = Field(min_length=1, max_length=200)
    surface: Literal["inside", "outside", "both"]
    area: Annotated[Number, Field(ge=-LARGEST_AREA, le=LARGEST_AREA), _WORKED_OUT]


class Feature(Schema):
    """One of `features.KINDS`, with the dimensions of its kind. `face` is where a recess or a housing lies."""

    kind: Literal[tuple(KINDS)]  # type: ignore[valid-type]
    surface: Literal["inside", "outside", "both"]
    count: int = Field(1, strict=True, ge=1, le=50)
    face: Literal["front", "rear", "side", "roof", "floor"] | None = None
    length: Small | None = None
    width: Small | None = None
    height: Small | None = None
    depth: Small | None = None
    radius: Small | None = None
    diameter: Small | None = None
    thickness: Small | None = None

    def measurements(self) -> dict[str, list[float]]:
        return {name: values for name, values in self if isinstance(values, list)}

    @model_validator(mode="after")
    def _has_its_dimensions(self) -> Self:
        needed, given = KINDS[self.kind].dimensions, self.measurements()
        for name in (name for name in needed if name not in given):
            raise InputError(gettext_noop("is missing"), name, code="missing")
        for name in [*given, *["face"] * bool(self.face and "depth" not in needed)]:
            if name not in needed:
                raise InputError(gettext_noop("does not belong to this kind of feature"), name, code="unknown")
        if self.kind == "partition" and self.surface != "inside":
            raise InputError(gettext_noop("must be the inside for a partition"), "surface", code="inconsistent")
        return self


class Compartment(Schema):
    length: Length


class Body(Schema):
    """A body may be incomplete: a method says what it lacks. What it does hold must be possible."""

    shape: Literal["box", "panel_van", "rounded_roof", "tank"] | None = None
    profile: Literal["wheel_arches", "bowed"] | None = None
    inside: Surface = Field(default_factory=Surface)
    outside: Surface = Field(default_factory=Surface)
    mean_area: Area | None = None
    thickness: Thickness | None = Field(None, description="The declared mean thickness of the walls.")
    side_wall_thickness: Thickness | None = Field(None, description="The declared thickness of the side walls.")
    side_wall_layers: list[Annotated[Positive, Field(le=THICKEST_WALL)]] = Field(
        default_factory=list, max_length=50, description="The thickness of each layer of the side walls."
    )
    gauge_correction: Number = Field(0.0, ge=-0.04, le=0.04, description="Added to every measured dimension.")
    adjustments: list[Adjustment] = Field(default_factory=list, max_length=50)
    compartments: list[Compartment] = Field(default_factory=list, max_length=20)
    gauge_calibration: Curve | None = Field(None, description="In place of `gauge_correction`, at several lengths.")
    features: list[Feature] = Field(default_factory=list, max_length=50)

    @property
    def form(self) -> Shape:
        return shape_named(self.shape or "box", self.profile)

    @property
    def is_tank(self) -> bool:
        return self.shape == "tank"

    def surface(self, side: str) -> Surface:
        return self.inside if side == "inside" else self.outside

    def means(self, side: str) -> dict[str, float]:
        """The corrected mean of each dimension that was measured. A depth of nothing was not measured."""
        return {
            name: self._corrected(fmean(values)) if any(values) else 0.0
            for name, values in self.surface(side).measurements().items()
        }

    def _corrected(self, length: float) -> float:
        curve = self.gauge_calibration
        return float(curve.corrected(length)) if curve else length + self.gauge_correction

    def gauged(self, *sides: str) -> dict[str, float]:
        """Each dimension of these sides as the gauge read it, by its key."""
        found = {
            f"{side}.{name}": values for side in sides for name, values in self.surface(side).measurements().items()
        }
        found |= self.feature_measurements() if sides else {}
        return {key: fmean(values) for key, values in found.items() if any(values)}

    def feature_measurements(self) -> dict[str, list[float]]:
        """Of all features, under keys such as "recess_1.width"."""
        return {
            f"{each.kind}_{index + 1}.{name}": values
            for index, each in enumerate(self.features)
            for name, values in each.measurements().items()
        }

    def feature_means(self) -> dict[str, float]:
        return {key: max(self._corrected(fmean(values)), 0.0) for key, values in self.feature_measurements().items()}

    def features_of(self, side: str, values: Mapping[str, Any] | None = None) -> dict[int, Dimensions]:
        """The dimensions of each feature of a surface, by its index. `values` stand in for the means."""
        values = values or self.feature_means()
        return {
            index: {name: values[f"{each.kind}_{index + 1}.{name}"] for name in KINDS[each.kind].dimensions}
            for index, each in enumerate(self.features)
            if each.surface in (side, "both")
        }

    def feature_areas(self, side: str, size: Dimensions, values: Mapping[str, Any] | None = None) -> dict[int, Any]:
        """What each adds to a surface of this size."""
        found = self.features_of(side, values).items()
        return {at: self.features[at].count * KINDS[self.features[at].kind].area(own, size) for at, own in found}

    def gauge_notes(self, *sides: str) -> list[Note]:
        """On the dimensions of these sides that lie outside the gauge's calibrated range."""
        curve, lengths = self.gauge_calibration, sorted(set(self.gauged(*sides).values()))
        return beyond_notes((f"{length:g} m", curve, length) for length in lengths) if curve else []

    def missing(self, side: str) -> str | None:
        """The key of the first thing that this surface's formula lacks."""
        if self.shape is None:
            return "shape"
        given = self.surface(side).measurements()
        return next((f"{side}.{name}" for name in self.form.fields(side) if name not in given), None)

    def size(self, side: str) -> Dimensions:
        """The dimensions for the formulae, or as many as are known."""
        means = self.means(side)
        return means if self.missing(side) else self.form.reduce(means)

    def adjustment(self, side: str) -> float:
        return sum(each.area for each in self.adjustments if each.surface in (side, "both"))

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.profile and self.shape != "panel_van":
            raise InputError(gettext_noop("applies to a panel van only"), "profile", code="inconsistent")
        if self.gauge_calibration and (self.gauge_correction or self.gauge_calibration.unit != "m"):
            text = gettext_noop("must be in m, and cannot stand beside a single correction")
            raise InputError(text, "gauge_calibration", code="inconsistent")
        for side in SIDES:
            self._check_surface(side)
        self._check_nesting()
        self._check_compartments()
        self._check_features()
        return self

    def _check_features(self) -> None:
        for index, each in enumerate(self.features):
            if self.shape not in KINDS[each.kind].shapes:
                text = gettext_noop("is no feature of a body of this shape")
                raise InputError(text, f"features.{index}.kind", code="inconsistent")
            if (
                "wheel_arch" in each.kind
                and self.shape == "panel_van"
                and self.profile != "bowed"
                and each.surface != "outside"
            ):
                text = gettext_noop("would count twice, since this van's mean width allows for its wheel arches")
                raise InputError(text, f"features.{index}.kind", code="inconsistent")
            if each.kind == "partition" and 0 < len(self.compartments) <= each.count:
                text = gettext_noop("must be less than the number of compartments")
                raise InputError(text, f"features.{index}.count", code="inconsistent")
        known = {side: self.size(side) for side in SIDES if not self.missing(side)}
        if "inside" in known:  # an outside that is not measured has room for any usual wall
            known.setdefault("outside", self.form.grown(known["inside"], USUAL_WALL))
        for side in SIDES if known else ():
            size = known.get(side) or known["outside"]
            for index, own in self.features_of(side).items():
                each = self.features[index]
                if found := misfit(each.kind, own, size, each.count, each.face):
                    text = gettext_noop("is %(length)s m, and at most %(most)s m fits this body")
                    values = {"length": f"{own[found[0]]:g}", "most": f"{round(found[1], 3):g}"}
                    raise InputError(text, f"features.{index}.{found[0]}", code="inconsistent", values=values)
                if each.count > (most := most_that_fit(each.kind, own, size, each.face)):
                    text = gettext_noop("is more than the %(most)s that fit this body")
                    raise InputError(text, f"features.{index}.count", code="inconsistent", values={"most": f"{most}"})
            if abs(sum(self.feature_areas(side, size).values())) > self.form.area(size) / 2:
                text = gettext_noop("come to more than half of the %(side)s surface")
                raise InputError(text, "features", code="out_of_range", values={"side": side})

    def _check_surface(self, side: str) -> None:
        means = self.means(side)
        for name in means:
            if name not in self.form.fields(side) + self.form.optional:
                if self.shape is None:
                    raise InputError(
                        gettext_noop("is needed to make sense of %(key)s"),
                        "shape",
                        code="missing",
                        values={"key": f"{side}.{name}"},
                    )
                raise InputError(
                    gettext_noop("is not a dimension of the %(side)s of a %(what)s"),
                    f"{side}.{name}",
                    code="unknown",
                    values={"side": side, "what": self.shape},
                )
        for larger, smaller in (("height", "wall_height"), ("major_axis", "minor_axis")):
            if not at_least(means.get(larger, math.inf), means.get(smaller, 0)):
                raise InputError(
                    gettext_noop("cannot be less than the %(what)s of %(length)s m"),
                    f"{side}.{larger}",
                    code="inconsistent",
                    values={"what": spoken(smaller), "length": f"{means[smaller]:g}"},
                )
        if not self.missing(side) and self.form.area(self.size(side)) / 2 < abs(self.adjustment(side)):
            raise InputError(
                gettext_noop("come to more than half of the %(side)s surface"),
                "adjustments",
                code="out_of_range",
                values={"side": side},
            )

    def _check_nesting(self) -> None:
        if self.inside.area and self.outside.area and self.outside.area < self.inside.area:
            raise InputError(
                gettext_noop("cannot be less than the inside area of %(area)s m²"),
                "outside.area",
                code="inconsistent",
                values={"area": f"{self.inside.area:g}"},
            )
        if self.mean_area and (self.inside.area or self.outside.area):
            raise InputError(
                gettext_noop("stands in for the inside and outside areas: give it or them"),
                "mean_area",
                code="inconsistent",
            )
        inside, outside = dict(self.size("inside")), dict(self.size("outside"))
        if "length" in inside and "length" in outside:
            if inside.get("dish_depth") and "dish_depth" not in outside:
                raise InputError(
                    gettext_noop("is needed, since the inside has dished ends"), "outside.dish_depth", code="missing"
                )
            for size in (inside, outside):
                size["length"] += 2 * size.get("dish_depth", 0)
        for name in self.form.growth:
            if name not in inside or name not in outside:
                continue
            gap = outside[name] - inside[name]
            if not at_least(gap, 0) or (at_most(gap, 0) and name != "wall_height"):
                raise InputError(
                    gettext_noop("is %(outside)s m, but must be more than the %(inside)s m inside"),
                    f"outside.{name}",
                    code="inconsistent",
                    values={"outside": f"{outside[name]:g}", "inside": f"{inside[name]:g}"},
                )
            if gap > 2 * THICKEST_WALL:
                raise InputError(
                    gettext_noop("is %(outside)s m against %(inside)s m inside, and no walls are so thick"),
                    f"outside.{name}",
                    code="inconsistent",
                    values={"outside": f"{outside[name]:g}", "inside": f"{inside[name]:g}"},
                )

    def _check_compartments(self) -> None:
        if not self.compartments:
            return
        if not self.is_tank:
            raise InputError(gettext_noop("apply to a tank only"), "compartments", code="inconsistent")
        size = self.size("inside") if "length" in self.size("inside") else self.size("outside")
        total = sum(fmean(each.length) for each in self.compartments)
        if "length" in size and not 1 - PARTITION_SHARE <= total / size["length"] <= 1.01:
            raise InputError(
                gettext_noop("add up to %(total)s m, in a cylinder %(length)s m long"),
                "compartments",
                code="inconsistent",
                values={"total": f"{total:g}", "length": f"{size['length']:g}"},
            )
