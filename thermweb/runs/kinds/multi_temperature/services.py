"""Saving a layout."""

from django.db import transaction

from thermweb.runs.drafts import save_run
from thermweb.runs.models import Run
from thermweb.stations.models import Person
from thermweb.stations.records.saving import locked, save_record


@transaction.atomic
def save_layout(*, run: Run, actor: Person) -> Run:
    """From then on its vehicle is known to have bulkheads, and gets no cooling mark without a passed finding."""
    vehicle = locked(run.vehicle)
    saved = save_run(run=run, actor=actor)
    vehicle.multi_temperature = True
    saved.vehicle = save_record(record=vehicle, actor=actor)
    return saved
