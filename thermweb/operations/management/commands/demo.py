from typing import Any

from ... import demo
from ...command import DatabaseCommand


class Command(DatabaseCommand):
    help = "Load the demonstration station. A second run changes nothing."

    def handle(self, **options: Any) -> None:
        demo.load()
        self.stdout.write(f"Sign in as {', '.join(demo.ACCOUNTS)} with the password {demo.password()}")
