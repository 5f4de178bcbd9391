from typing import Any

from thermweb.operations.demo import station

from ...command import DatabaseCommand


class Command(DatabaseCommand):
    help = "Load the demonstration station. A second run changes nothing."

    def handle(self, **options: Any) -> None:
        station.load()
        self.stdout.write(f"Sign in as {', '.join(station.ACCOUNTS)} with the password {station.password()}")
