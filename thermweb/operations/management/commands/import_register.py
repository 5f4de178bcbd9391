import json
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.utils import timezone

from calculations.errors import InputError
from calculations.logs.dates import ORDERS
from reports.models import RegisterImport
from thermweb.batches import runner
from thermweb.batches.columns import COLUMNS
from thermweb.batches.register_import import services, tables
from thermweb.batches.register_import.entries import is_used, where
from thermweb.batches.register_import.plan import Plan, plan_of, unused_columns
from thermweb.common.errors import RefusalError
from thermweb.common.spelling import fold
from thermweb.common.tabular.files import MOST_MEGABYTES
from thermweb.common.tabular.questions import UnansweredError
from thermweb.stations.access import own
from thermweb.stations.models import Person, Station
from thermweb.stations.records.files import sha256

from ...command import DatabaseCommand, station_named


class Command(DatabaseCommand):
    help = "Load a spreadsheet of vehicles and earlier reports. A second run doubles nothing."
    requires_system_checks = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", type=Path, help="xlsx, xls, ods or CSV")
        parser.add_argument("--dry-run", action="store_true", help="say what it would add, and store nothing")
        parser.add_argument("--json", action="store_true", dest="as_json")
        parser.add_argument("--station", help="its id or name, where there are several")
        parser.add_argument("--user", help="who imports it, and so cannot confirm it")
        parser.add_argument("--date-order", choices=ORDERS, default="")
        parser.add_argument("--encoding", default="")
        parser.add_argument(
            "--column",
            action="append",
            default=[],
            metavar="HEADING=NAME",
            help=f"what a column holds: nothing, or one of {', '.join(COLUMNS)}",
        )

    def handle(self, file: Path, **options: Any) -> None:
        actor = _person(options["user"])
        station = _station(options["station"], actor, options["dry_run"])
        try:
            with timezone.override(station.time_zone):
                outcome = self.load(file, station, actor, options)
        except UnansweredError as error:
            ways = " or ".join(f"--date-order {order} ({day})" for order, day in error.question.choices.items())
            raise InputError(f"{error} Give {ways}") from None
        except RefusalError as error:
            raise InputError(str(error)) from None
        self.stdout.write(json.dumps(outcome, indent=1) if options["as_json"] else _for_people(outcome))

    def load(self, file: Path, station: Station, actor: Person | None, options: dict[str, Any]) -> dict[str, Any]:
        content = _content(file)
        spreadsheet = tables.read(content, options["encoding"])
        chosen = {"columns": _choose(spreadsheet, options["column"])}
        chosen |= {name: options[name] for name in ("encoding", "date_order")}
        turn = services.turn_of(station)
        plan = plan_of(station, spreadsheet, options["date_order"])
        outcome = _outcome(plan, spreadsheet) | {"dry_run": options["dry_run"], "page": None}
        begun = own(station, RegisterImport).filter(file__sha256=sha256(content), author=actor)
        if options["dry_run"] or not (plan.work or begun.filter(status=RegisterImport.Status.RUNNING)):
            return outcome
        source = services.upload(station=station, actor=actor, name=file.name, content=content)
        source = services.set_options(source=source, actor=actor, options={k: v for k, v in chosen.items() if v})
        before = source.added
        steps = services.carry_out(source=source, actor=actor, made=(turn, plan))
        for batch in runner.progress_of(runner.resumed(station, services.KIND, source.pk), steps):
            if len(plan.work) > services.ROWS_AT_ONCE:
                self.stderr.write(f"{batch.done} of {batch.total} rows", style_func=str)
        source.refresh_from_db()
        outcome |= {name: count - before[name] for name, count in source.added.items()}
        return outcome | {"page": station.site_url + source.get_absolute_url()}


def _content(file: Path) -> bytes:
    try:
        with file.open("rb") as stream:
            return stream.read(MOST_MEGABYTES * 10**6 + 1)
    except OSError as error:
        raise InputError(f"cannot read {file}: {error.strerror or error}") from None


def _person(username: str | None) -> Person | None:
    found = Person.objects.filter(username=username).first() if username else None
    if username and not (found and found.holds(*services.IMPORTERS)):
        raise InputError(f"{username} is not an active operator or administrator", "--user")
    return found


def _station(wanted: str | None, actor: Person | None, dry_run: bool) -> Station:
    """With no station at all, a dry run shows what a new one would get."""
    stations = [actor.station] if actor else list(Station.objects.order_by("pk"))
    return Station(pk=0) if dry_run and not (stations or wanted) else station_named(wanted, stations)


def _choose(spreadsheet: tables.Spreadsheet, choices: list[str]) -> dict[str, str]:
    """Sets the tables' columns, and gives the changes as an import stores them."""
    changes: dict[str, str] = {}
    for choice in choices:
        heading, equals, name = choice.rpartition("=")
        if not equals or (name and name not in COLUMNS):
            raise InputError(f"{choice}: write HEADING= and nothing, or one of {', '.join(COLUMNS)}", "--column")
        found = False
        for number, table in enumerate(spreadsheet.tables):
            places = range(len(table.columns))
            if (place := next((at for at in places if fold(table.title(at)) == fold(heading)), None)) is None:
                continue
            found = True
            for at, column in ({at: "" for at in places if table.columns[at] == name} | {place: name}).items():
                table.columns[at] = changes[f"{number}.{at}"] = column
        if not found:
            raise InputError(f"no column has the heading {heading}", "--column")
    return changes


def _outcome(plan: Plan, spreadsheet: tables.Spreadsheet) -> dict[str, Any]:
    used = [table for table in spreadsheet.tables if is_used(table)]
    columns = [
        {"sheet": table.sheet, "heading": table.title(at), "column": name}
        for table in used
        for at, name in enumerate(table.columns)
        if name
    ]
    unused = [title for table in used for title in unused_columns(table)]
    return plan.counts | {"refused": plan.refused, "columns": columns, "unused_columns": unused, "notes": plan.notes}


def _for_people(outcome: dict[str, Any]) -> str:
    counts = "{vehicles} vehicles, {reports} reports and {clients} clients".format(**outcome)
    lines = [
        "Columns: " + "; ".join(dict.fromkeys("{heading} = {column}".format(**each) for each in outcome["columns"])),
        *outcome["notes"],
        *(f"{where(each['sheet'], each['line'])} is refused. {each['message']}" for each in outcome["refused"]),
        f"Would add {counts}. Nothing is stored." if outcome["dry_run"] else f"Added {counts}.",
        f"Rows known already: {outcome['known']}. Refused: {len(outcome['refused'])}.",
    ]
    if outcome["incomplete"] or outcome["doubtful"]:
        lines.append("Reports that lack a number, K or S: {incomplete}. With a doubt: {doubtful}.".format(**outcome))
    if outcome["page"] and outcome["reports"]:
        lines.append(f"The reports count as evidence once a reviewer has confirmed them, at {outcome['page']}")
    return "\n".join(lines)
