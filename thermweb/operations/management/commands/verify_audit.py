from typing import Any

from django.core.management import BaseCommand, CommandError

from thermweb.stations.audit import triggers
from thermweb.stations.models import Station

from ... import integrity
from ...database import is_migrated, migrate, one_moment


class Command(BaseCommand):
    help = "Check the triggers, each station's audit chain, and its files, snapshots and documents. Exit 1 on a break."

    def handle(self, **options: Any) -> None:
        if not is_migrated():  # and only then, since `migrate` mends the triggers that are to be checked
            migrate()
        with one_moment():
            unguarded = triggers.faults()
            for text in unguarded:
                self.stdout.write(f"BREAK: {text}")
            count = 0
            stations = Station.objects.order_by("pk")
            for station in stations:
                head = integrity.head(station)
                self.stdout.write(f"{station} (station {station.pk}): entry {head.value} has the hash {head.digest}")
                for text in integrity.breaks(station):
                    self.stdout.write(f"  BREAK: {text}")
                    count += 1
        if count:
            raise CommandError(f"The records have been altered or damaged. Breaks found: {count + len(unguarded)}")
        if unguarded:
            advice = "Find out who did it; `thermweb migrate` then lays them again"
            raise CommandError(f"Triggers that seal records are out of order. {advice}. Breaks found: {len(unguarded)}")
        self.stdout.write("No break found." if stations else "There is no station to check.")
