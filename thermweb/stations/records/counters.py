"""Numbers without gaps or doubles."""

from collections.abc import Container, Iterator
from itertools import count, islice

from django.utils import timezone

from ..access import own
from ..models import Counter, Station


def locked_counter(station_id: int, series: str) -> Counter:
    """Held until the transaction ends. One that fails gives its number back."""
    return Counter.objects.select_for_update().get_or_create(station_id=station_id, series=series)[0]


class Series:
    """Each kind of document has its own in each year: ATP-2026-0001, ATP-C-2026-0001. The last part is the count."""

    def __init__(self, station: Station, letter: str = "") -> None:
        self.station, self.year = station, timezone.localdate().year
        self.name = f"{letter}{self.year}"
        self.stem = "-".join(filter(None, (station.number_prefix, letter, str(self.year)))) + "-"

    def number(self, place: int) -> str:
        return f"{self.stem}{place:04}"

    def free(self, but_for: Container[int] = ()) -> Iterator[int]:
        """The counts that are still to be given."""
        counter = own(self.station, Counter).filter(series=self.name).first() or Counter()
        return (each for each in count(counter.value + 1) if each not in but_for)

    def take(self, many: int = 1, but_for: Container[int] = ()) -> list[str]:
        counter = locked_counter(self.station.pk, self.name)
        taken = list(islice(self.free(but_for), many))
        counter.value = max([counter.value, *taken])
        counter.save()
        return [self.number(each) for each in taken]

    def go_on_from(self, place: int) -> int:
        """Gives the count that would have been next. The caller makes sure that none from `place` on is in use."""
        counter = locked_counter(self.station.pk, self.name)
        before, counter.value = counter.value + 1, place - 1
        counter.save()
        return before
