"""The form for a vehicle that may be on record already. The API does not use it, so it is never asked."""

from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property
from typing import Any
from uuid import UUID

from django import forms
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from thermweb.common.forms.base import Section
from thermweb.common.spelling import fold
from thermweb.stations.access import own
from thermweb.stations.models import Person
from thermweb.stations.records.merging import fill_blanks, is_blank
from thermweb.stations.records.saving import already_created, locked
from thermweb.stations.search import matching

from .forms import VehicleForm
from .identity import NUMBERS, numbered_alike
from .models import ALL_WALL_PARTS, Vehicle
from .services import client_named, save_vehicle

MOST_OFFERS = 5
SHORTEST_PART = 3
# A browser that fetches the form again on Back gives it a new key, so what has no number is known only by its age.
JUST_NOW = timedelta(minutes=30)


@dataclass(frozen=True)
class Offer:
    """`why` is "same", "other body", "just saved" or "unnumbered". It is part of the answer, which so goes stale."""

    vehicle: Vehicle
    why: str

    @property
    def answer(self) -> str:
        return f"{self.vehicle.pk} {self.why}"


class NewVehicleForm(VehicleForm):
    known = forms.CharField(required=False, template_name="vehicles/known.html")  # type: ignore[call-arg]

    chosen: Offer | None = None

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        first, *rest = self.layout
        self.layout = [Section(first.title, [*first.names[:2], "known", *first.names[2:]]), *rest]

    @cached_property
    def typed(self) -> Vehicle:
        """Only the numbers, as they stand in a form that may not be valid."""
        numbers = {name: self.data.get(name, "").strip()[:60] for name in (*NUMBERS, "body_make")}
        return Vehicle(station_id=self.instance.station_id, **numbers)

    @cached_property
    def form_key(self) -> UUID | None:
        """The same however often this page is sent."""
        try:
            return UUID(self.data.get("creation_key", ""))
        except ValueError:
            return None

    @cached_property
    def earlier(self) -> Vehicle | None:
        """What this page has made already."""
        keys = (super().creation_key(), self.form_key)
        made = (already_created(Vehicle(station_id=self.instance.station_id, creation_key=key)) for key in keys)
        return next(filter(None, made), None)

    def creation_key(self) -> UUID | None:
        return super().creation_key() if self.earlier else self.form_key

    @cached_property
    def offers(self) -> list[Offer]:
        if not self.is_bound:
            return []
        alike = numbered_alike(self.typed)[:MOST_OFFERS]
        found = [Offer(each, "other body" if match.other_body else "same") for each, match in alike]
        if not any(fold(getattr(self.typed, name)) for name in NUMBERS):
            recent = own(self.instance, Vehicle).select_related("owner")[:50]
            fresh = (each for each in recent if each.created_at > timezone.now() - JUST_NOW)
            found = [Offer(each, "unnumbered") for each in fresh if not each.equipment_number][:MOST_OFFERS]
        if (earlier := self.earlier) and not (
            earlier.runs.exclude(status="draft").exists() or earlier.documents.exists() or earlier.duplicates().exists()
        ):
            return [Offer(earlier, "just saved"), *(each for each in found if each.vehicle != earlier)]
        return found

    @property
    def another(self) -> str:
        """The answer that it is none of those on offer."""
        return " ".join(["none of", *(each.answer for each in self.offers)])

    @property
    def ticked(self) -> str:
        """What was answered, or else the one vehicle that has these numbers."""
        if (answer := self.data.get("known")) in (self.another, *(each.answer for each in self.offers)):
            return str(answer)
        same = [each.answer for each in self.offers if each.why == "same"]
        return same[0] if len(same) == 1 else ""

    @property
    def hints(self) -> list[Vehicle]:
        """While a number is still incomplete."""
        part = self.typed.serial_number or self.typed.registration if self.is_bound else ""
        if len(key := fold(part)) < SHORTEST_PART:
            return []
        found = matching(own(self.instance, Vehicle), key)[: 10 * MOST_OFFERS]
        return [each for each in found if any(key in fold(getattr(each, name)) for name in NUMBERS)][:MOST_OFFERS]

    def _sent_again(self) -> Offer | None:
        """Save, Back, Save: with the same numbers, or with more of them that no other vehicle has."""
        if not (earlier := self.earlier):
            return None
        pairs = [(fold(getattr(earlier, name)), fold(getattr(self.typed, name))) for name in NUMBERS]
        alone = [each.vehicle for each in self.offers] == [earlier]
        return Offer(earlier, "same") if all(old == new or (alone and not old) for old, new in pairs) else None

    def clean(self) -> None:
        super().clean()
        answer = self.cleaned_data.get("known")
        if answer == self.another:
            return
        self.chosen = next((each for each in self.offers if each.answer == answer), None) or self._sent_again()
        if self.offers and not self.chosen:
            self.add_error("known", _("Say which vehicle this is, and save again."))

    def _brought_to(self, offer: Offer) -> Vehicle:
        """What was typed replaces what is on record, but a blank erases nothing and a body keeps its numbers."""
        vehicle = locked(offer.vehicle).current
        typed = [name for name in self.changed_data if name in self.Meta.fields and name not in NUMBERS]
        for name in NUMBERS if offer.why == "just saved" else ():
            setattr(vehicle, name, self.cleaned_data[name])
        if offer.why == "same" and fold(self.typed.registration) not in ("", fold(vehicle.registration)):
            typed.append("registration")
        for name in typed:
            if not is_blank(value := self.cleaned_data[name]):
                setattr(vehicle, name, value)
        fill_blanks(vehicle, self.instance, NUMBERS)
        return vehicle

    @transaction.atomic
    def store(self, actor: Person, copied_from: Vehicle | None = None) -> Vehicle:
        if self.chosen is None:
            return super().store(actor, copied_from)
        vehicle, data, changed = self._brought_to(self.chosen), self.cleaned_data, set(self.changed_data)
        if copied_from and not vehicle.body:  # known by its numbers alone, it becomes the copy that was asked for
            fill_blanks(vehicle, self.instance, [*self.Meta.fields, "body", "gauge"])
            changed |= {part for part in ALL_WALL_PARTS if part not in vehicle.walls}
        vehicle.walls = vehicle.walls | {part: data[part] for part in ALL_WALL_PARTS if part in changed and data[part]}
        if data["owner_name"] and (changed & {"owner_name", "owner_address"} or not vehicle.owner):
            vehicle.owner = client_named(name=data["owner_name"], address=data["owner_address"], actor=actor)
        if data["submitter_name"] and "submitter_name" in changed:
            vehicle.submitter = client_named(name=data["submitter_name"], actor=actor)
        return save_vehicle(vehicle=vehicle, actor=actor)
