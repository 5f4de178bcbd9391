from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from ... import translations


class Command(BaseCommand):
    help = "Start a translation in the data folder, or compile those that are there."

    def add_arguments(self, parser: ArgumentParser) -> None:
        steps = parser.add_subparsers(dest="step", required=True)
        steps.add_parser("start", help="write a catalogue to correct or fill in").add_argument("language")
        steps.add_parser("compile", help="check the catalogues and put them into use")

    def handle(self, step: str, language: str = "", **options: Any) -> None:
        if step == "start":
            self.stdout.write(f"Edit {translations.start(language)}, then run `thermweb translations compile`.")
        else:
            self.stdout.write(f"Compiled {len(translations.compile_own())}. Restart the server to use them.")
