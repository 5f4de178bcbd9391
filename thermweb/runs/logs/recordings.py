"""A run's logger files, read. A process reads each file once, and keeps the latest ones for the pages that follow."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Mapping, Sequence
from typing import Any

from calculations.case import LogFile
from calculations.errors import InputError
from calculations.logs.table import Log
from calculations.schema import parse
from calculations.steady.recording import Recording, combine, read_file_log
from thermweb.common.errors import RefusalError
from thermweb.common.i18n.sentences import at, sentence

from ..models import Run, RunFile

KEPT_BYTES = 150_000_000  # three logs of 72 h at 1 s

_kept: OrderedDict[tuple[Any, ...], Log] = OrderedDict()
_lock = threading.Lock()


class QuestionError(RefusalError):
    """A file cannot be read, or lined up with the others, until someone sets one of its options."""

    def __init__(self, log: RunFile, cause: InputError) -> None:
        super().__init__(at(log.name, sentence(cause)))
        self.log, self.cause = log, cause


def as_in_a_case(log: RunFile, **options: Any) -> LogFile:
    return parse(LogFile, {"file": log.name, **log.options, **options})


def _size(table: Log) -> int:
    return table.seconds.nbytes * (1 + len(table.channels))


def table_of(file: LogFile, digest: str, content: Callable[[], bytes]) -> Log:
    """The file with this SHA-256, whose `content` is fetched only if it has to be read."""
    key = (digest, file.date_order, file.decimal, file.time_zone, repr(file.for_the_reader()))
    with _lock:
        table = _kept.get(key)
    try:
        table = table or read_file_log(file, content(), zone=file.time_zone, key="log")
    except InputError as error:
        raise error.__cause__ if isinstance(error.__cause__, InputError) else error from None
    with _lock:
        _kept[key] = table
        _kept.move_to_end(key)
        while len(_kept) > 1 and sum(map(_size, _kept.values())) > KEPT_BYTES:
            _kept.popitem(last=False)
    return table


def stored_table(log: RunFile, uploads: Mapping[str, bytes] | None = None) -> Log:
    """`uploads` has the content of the files that are not stored yet, by SHA-256."""
    digest = log.sha256
    return table_of(as_in_a_case(log), digest, lambda: (uploads or {}).get(digest) or log.content())


def combined(logs: Sequence[RunFile], uploads: Mapping[str, bytes] | None = None) -> Recording:
    """Raises `QuestionError` while a file has an open question."""
    tables = []
    for log in logs:
        try:
            tables.append(stored_table(log, uploads))
        except InputError as error:
            raise QuestionError(log, error) from None
    try:
        return combine([as_in_a_case(log) for log in logs], tables)
    except InputError as error:
        adrift = (
            log for log, table in zip(logs, tables, strict=True) if not table.start and "start" not in log.options
        )
        raise QuestionError(next(adrift, logs[-1]), error) from None


def recording_of(run: Run) -> Recording:
    return combined(run.logs)
