from argparse import ArgumentParser
from typing import Any

from calculations.errors import InputError
from thermweb.stations.accounts import second_factor
from thermweb.stations.accounts.people import password_link
from thermweb.stations.models import Person

from ...command import DatabaseCommand


class Command(DatabaseCommand):
    help = "Print a one-time link that sets a person's password, for when no administrator can sign in."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("username")
        parser.add_argument("--remove-second-factor", action="store_true", help="for a lost phone and lost codes")

    def handle(self, username: str, **options: Any) -> None:
        person = Person.objects.filter(username=username, is_active=True).first()
        if person is None:
            raise InputError(f"no active person has the user name {username!r}")
        if options.get("remove_second_factor"):
            second_factor.remove(person=person, actor=None)
        self.stdout.write(password_link(person=person, actor=None)[0])
