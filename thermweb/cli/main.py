"""The entry point: our own verbs first, then any Django command."""

import argparse
import atexit
import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from calculations import __version__
from calculations.errors import InputError

# Each has a module of its name here, with `add_arguments` and `run`.
VERBS = {
    "serve": "Migrate the database, then serve the application.",
    "calculate": "Calculate one case file, with no database.",
    "verify": "Check an issued PDF's signature and recompute its result, with no database.",
    "watch": "Follow a logger's growing file and send what is new to a draft test, with no database.",
    "read-log": "Show what a logger file holds, with no database.",
}
# Django commands of ours, written with hyphens on the command line.
COMMANDS = {
    "demo": "Load the demonstration station.",
    "import-register": "Load a spreadsheet of vehicles and earlier reports.",
    "export-reports": "Write every issued PDF into a folder.",
    "backup": "Write everything into one file.",
    "restore": "Load a backup into an empty database.",
    "verify-audit": "Check the audit chain and the stored files.",
    "check-feeds": "Raise the alerts of running tests, where `serve` is not there to do so.",
    "send-mail": "Send reminders and the mail that is waiting, where `serve` is not there to do so.",
    "yearly-return": "Count a year's certificates, tests and checks.",
    "rejudge": "List the earlier reports that this release judges otherwise.",
    "validate": "Recompute the published examples and write the validation record.",
    "add-station": "Print a one-time link that creates a further station.",
    "reset-link": "Print a one-time link that sets a person's password.",
    "translations": "Start or compile a station's own translation.",
}


def usage() -> str:
    rows = "".join(f"  {verb:17}{text}\n" for verb, text in (VERBS | COMMANDS).items())
    return f"usage: thermweb VERB [options]\n\n{rows}\nAny Django command works too; `thermweb help` lists them."


def _collect_seldom(verb: str) -> None:
    """At Python's own threshold of 700, the garbage collector keeps walking through what is being imported."""
    gc.set_threshold(20_000, 20, 20)
    atexit.register(gc.freeze)
    if verb in ("calculate", "read-log"):  # over in a second, so nothing is worth collecting
        gc.disable()


def main(arguments: Sequence[str] | None = None) -> int:
    verb, *rest = (sys.argv[1:] if arguments is None else arguments) or ["--help"]
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "thermweb.settings")
    if verb in ("-h", "--help", "--version"):
        print(__version__ if verb == "--version" else usage())
        return 0
    if hasattr(sys.stdout, "reconfigure"):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console that lacks λ or Δ still gets the figures
    if arguments is None or verb == "serve":  # the process is ours
        _collect_seldom(verb)
    try:
        if verb in VERBS:
            module = import_module(f"thermweb.cli.{verb.replace('-', '_')}")
            parser = argparse.ArgumentParser(prog=f"thermweb {verb}", description=VERBS[verb])
            module.add_arguments(parser)
            return int(module.run(parser.parse_args(rest)))
        return import_module("thermweb.cli.management").run(verb.replace("-", "_") if verb in COMMANDS else verb, rest)
    except InputError as error:
        print(f"thermweb: {error}", file=sys.stderr)
        return 2
