"""Moving the start and the end of a logged test of an appliance, by dragging them on its chart or by typing them."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from calculations.appliances.outcome import Placing
from calculations.steady.clock import Clock
from thermweb.common.forms.base import Form
from thermweb.common.forms.fields import ClockField
from thermweb.runs.drafts import obstacle, update_run
from thermweb.runs.models import Run
from thermweb.stations.models import Person

ENDS = ("start", "end")


class SpanForm(Form):
    """Its values are as `Run.inputs` keeps them: a time by the log's clock, or blank for one that is to be found."""

    start = ClockField(label=_("The test began at"))
    end = ClockField(label=_("The test ended at"))

    def __init__(self, *args: Any, run: Run, placing: Placing, clock: Clock, **options: Any) -> None:
        self.run, self.placing, self.clock = run, placing, clock
        super().__init__(*args, initial={name: clock.label(getattr(placing, name)) for name in ENDS}, **options)

    def clean(self) -> None:
        """An end that was left where it is stays as it was: found, if it was found."""
        for name in ENDS:
            if (dragged := self.data.get(f"dragged_{name}", "")).isdecimal():
                moved = abs(int(dragged[:12]) - getattr(self.placing, name)) > 1
                self.cleaned_data[name] = self.clock.label(int(dragged[:9])) if moved else self.initial[name]
            if self.cleaned_data.get(name) == self.initial[name]:
                self.cleaned_data[name] = self.run.inputs.get(name, "")


def move_span(*, run: Run, actor: Person, start: str = "", end: str = "") -> Run:
    """Refuses times that give no result. With none given, they are found again, which is always allowed."""
    run.inputs = run.inputs | {"start": start, "end": end}
    if (start or end) and (error := obstacle(run)):
        raise error
    return update_run(run=run, actor=actor, inputs=run.inputs)
