from typing import Any

from thermweb.stations.accounts.setup import new_setup_link

from ...command import DatabaseCommand


class Command(DatabaseCommand):
    help = "Print a one-time link that creates a station and its first administrator."

    def handle(self, **options: Any) -> None:
        self.stdout.write(new_setup_link(first=False))
