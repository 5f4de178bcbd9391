"""What makes a unit model the one that was tested."""

from typing import Any

from thermweb.common.stored import Stored

from ..models import UnitModel


class Identity(Stored):
    """A change to any of these makes another model, whose capacity may differ."""

    use: str
    make: str
    model: str
    refrigerant: str
    compressors: int
    stages: int

    @property
    def name(self) -> str:
        return str(UnitModel(**dict(self)))

    def differences(self, other: "Identity") -> list[str]:
        """The fields that differ by more than spelling: R-452A is r452a, but 3.5 is not 35."""
        return [name for name, value in self if _bare(value) != _bare(getattr(other, name))]


def _bare(value: Any) -> str:
    return "".join(str(value).casefold().replace("-", " ").split())


def identity(unit_model: UnitModel) -> Identity:
    return Identity(**{name: getattr(unit_model, name) for name in Identity.model_fields})
