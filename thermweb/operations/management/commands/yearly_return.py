import json
from argparse import ArgumentParser
from typing import Any

from django.utils import timezone

from calculations.errors import InputError
from thermweb.common.errors import RefusalError
from thermweb.dispatch.yearly_return import year_asked, yearly_return
from thermweb.stations.models import Station

from ...command import DatabaseCommand, station_named


class Command(DatabaseCommand):
    help = "Count a year's certificates, tests and checks, for the competent authority."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("year")
        parser.add_argument("--json", action="store_true", dest="as_json")
        parser.add_argument("--station", help="its id or name, where there are several")

    def handle(self, year: str, **options: Any) -> None:
        station = station_named(options["station"], list(Station.objects.order_by("pk")))
        try:
            with timezone.override(station.time_zone):
                found = yearly_return(station, year_asked(str(year)))
        except RefusalError as error:
            raise InputError(str(error), "YEAR") from None
        if options["as_json"]:
            self.stdout.write(json.dumps(found.data(), indent=1, sort_keys=True))
            return
        self.stdout.write(f"{station}, {found.year}")
        for title, lines in found.sections():
            if lines:
                self.stdout.write("\n".join([f"\n{title}", *(f"{count:7}  {name}" for name, count in lines)]))
