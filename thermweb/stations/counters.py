"""Numbers without gaps or doubles."""

from django.utils import timezone

from .models import Counter, Station


def locked_counter(station_id: int, series: str) -> Counter:
    """Held until the transaction ends. One that fails gives its number back."""
    return Counter.objects.select_for_update().get_or_create(station_id=station_id, series=series)[0]


def next_number(station: Station, letter: str = "") -> str:
    """Each kind of document has its own series in each year: ATP-2026-0001, ATP-C-2026-0001."""
    year = timezone.localdate().year
    counter = locked_counter(station.pk, f"{letter}{year}")
    counter.value += 1
    counter.save()
    return "-".join(filter(None, (station.number_prefix, letter, str(year), f"{counter.value:04}")))
