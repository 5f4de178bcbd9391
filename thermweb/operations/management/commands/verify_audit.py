from typing import Any

from django.core.management import CommandError

from thermweb.stations.models import Station

from ... import integrity
from ...command import DatabaseCommand
from ...database import one_moment


class Command(DatabaseCommand):
    help = "Check each station's audit chain, and its files, snapshots and documents against it. Exit 1 on a break."

    def handle(self, **options: Any) -> None:
        count = 0
        with one_moment():
            stations = Station.objects.order_by("pk")
            for station in stations:
                head = integrity.head(station)
                self.stdout.write(f"{station} (station {station.pk}): entry {head.value} has the hash {head.digest}")
                for text in integrity.breaks(station):
                    self.stdout.write(f"  BREAK: {text}")
                    count += 1
        if count:
            raise CommandError(f"The records have been altered or damaged. Breaks found: {count}")
        self.stdout.write("No break found." if stations else "There is no station to check.")
