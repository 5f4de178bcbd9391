"""Bringing a test's board up to date. Any process may do so at any time, and only one of them raises each alert."""

from collections.abc import Sequence
from copy import copy
from dataclasses import astuple, dataclass
from datetime import datetime, timedelta

from django.db import IntegrityError, transaction
from django.db.models import QuerySet
from django.utils import timezone
from pydantic import ValidationError

from calculations import atp
from calculations.errors import InputError
from calculations.steady.meters import LONGEST_COUNTER_GAP
from calculations.steady.recording import Recording
from thermweb.common.errors import RefusalError
from thermweb.common.stored import digest
from thermweb.runs.logs.feeds import caught_up
from thermweb.runs.logs.recordings import QuestionError
from thermweb.runs.models import GrowingFile, Run, RunFile

from . import alerts, judging, readings
from .models import Alert, Board
from .view_format import View

# Where whole logs have to be read again and again, no more than this is read in a second, on average.
WHOLE_RATE = 50_000  # bytes
SMALL = 250_000  # bytes, which are read whole whenever they have changed
HEADING_ALONE = 2000  # bytes; a shorter file that cannot be read may just lack rows
BETWEEN_EVALUATIONS = timedelta(minutes=10)
LEAST_STEADY = atp.HOUR  # the loss of less is no news


@dataclass(frozen=True)
class Standing:
    """A test that is being fed, as it stands: when its latest reading came, and when each file last changed."""

    run: Run
    view: View
    reading_at: datetime
    changed_at: dict[str, datetime]

    @property
    def stopped(self) -> dict[str, datetime]:
        """Since when, by the files' names. While the temperatures go on, a meter's own file may be silent for long."""
        now = timezone.now()
        if now - self.reading_at > alerts.patience(self.view.interval):
            return {", ".join(self.changed_at): self.reading_at}
        patience = timedelta(seconds=LONGEST_COUNTER_GAP) if self.view.has_slow_meters else alerts.patience(None)
        return {name: since for name, since in self.changed_at.items() if now - since > patience}


def fed_runs() -> QuerySet[Run]:
    fed = GrowingFile.objects.values("log__run")
    return Run.objects.filter(status=Run.Status.DRAFT, pk__in=fed).select_related("station", "author", "vehicle")


def standing_of(run: Run, *, at_a_glance: bool = False) -> Standing | None:
    """None for a test that is not being fed. A glance takes in new readings, and leaves other changes to a round."""
    logs = run.logs if run.is_draft else []
    fed = [log for log in logs if log.is_growing]
    if not fed:
        return None
    try:
        board = Board.objects.get_or_create(run=run)[0]
        try:
            if not (at_a_glance and board.reached == _reached(logs)):
                board = _Update(run, logs, board).done()
        except RefusalError:
            board.view = _view_on(board).but(passed=None).data()  # a file has just changed: the next look will do
        view = _view_on(board)
        changed = {log.name: log.growing.changed_at for log in fed}
        is_read = board.reached == _reached(logs) and view.lines  # a logger may go on writing lines with no readings
        reading_at = board.reading_at if is_read and board.reading_at else max(changed.values())
        standing = Standing(run, view, reading_at, changed)
        for name, moment in standing.stopped.items() if not view.passed else ():
            alerts.raise_once(run, Alert.Kind.STOPPED, [name, moment.isoformat()], file=name, since=moment.isoformat())
    except IntegrityError:
        return None  # it has just been discarded
    return standing


def _view_on(board: Board) -> View:
    try:
        return View.model_validate(board.view or {"problem": "empty"})
    except ValidationError:
        return View(problem="empty")  # as another release wrote it


def _reached(logs: Sequence[RunFile]) -> str:
    return digest([log.size for log in logs])


class _Update:
    def __init__(self, run: Run, logs: list[RunFile], board: Board) -> None:
        self.run, self.logs, self.board, self.before = run, logs, copy(board), _view_on(board)
        self.now, self.stored = timezone.now(), board
        self.found: list[tuple[Alert.Kind, object, dict[str, object]]] = []
        size = sum(log.size for log in logs)
        self.pace = timedelta(seconds=size / WHOLE_RATE if size > SMALL else 0)
        self._take_stock()

    def _take_stock(self) -> None:
        self.given = judging.given_for(self.run, self.logs)
        self.board.basis = digest([readings.key_of(self.run, self.logs), self.run.mapped, astuple(self.given)])
        self.board.reached = _reached(self.logs)
        self.is_new = self.board.basis != self.stored.basis

    def _is_due(self, last: datetime | None, pause: timedelta) -> bool:
        return self.is_new or last is None or not last <= self.now < last + pause

    def done(self) -> Board:
        has_grown = self.is_new or self.board.reached != self.stored.reached
        view = self._view() if has_grown else self.before
        if view is None:
            return self.stored
        view = self._confirmed(view)
        if not has_grown and self.board.evaluated_at == self.stored.evaluated_at:
            return self.stored
        if view.last != self.before.last or self.board.reading_at is None:
            self.board.reading_at = self._changed_at
        self.board.view, self.board.turn = view.data(), self.stored.turn + 1
        values = {field.name: getattr(self.board, field.name) for field in Board._meta.concrete_fields[2:]}
        with transaction.atomic():
            if Board.objects.filter(pk=self.board.pk, turn=self.stored.turn).update(**values):
                for kind, occasion, details in self.found:
                    if kind == Alert.Kind.PASSED or not view.passed:  # after that, the doors are opened
                        alerts.raise_once(self.run, kind, occasion, **details)
        return self.board

    def _view(self) -> View | None:
        """None while it is too soon to read the logs whole again."""
        try:
            recording = readings.from_checkpoint(self.run, self.logs)
            if recording is None:
                if not self._is_due(self.board.read_whole_at, self.pace):
                    return None
                recording = self._read_whole()
            if recording is None:
                return View(problem="unmapped")
            look = judging.Look(self.run, self.given, recording)
        except QuestionError as question:
            size = next(log.size for log in self.logs if log.pk == question.log.pk)
            is_asked = question.cause.code == "ambiguous" or question.cause.field or size > HEADING_ALONE
            return View(problem="question" if is_asked else "empty", asking_log=question.log.pk)
        except InputError as error:
            return View(problem="empty" if error.code == "missing" else "unfit")
        view = look.view()
        self.found += [(Alert.Kind.SENSOR, name, {"sensor": name}) for name in view.dead]
        self._count_hours(look, view)
        return view

    def _read_whole(self) -> Recording | None:
        self.board.read_whole_at = self.now
        self._catch_up()
        return readings.from_whole_logs(self.run, self.logs)

    def _catch_up(self) -> None:
        caught_up(self.run)
        options = dict(self.run.files.values_list("pk", "options"))
        for log in self.logs:
            log.options = options.get(log.pk, log.options)
        self._take_stock()

    def _count_hours(self, look: judging.Look, view: View) -> None:
        """While a body warms up, the start of its 12 h creeps on. A break takes most of those hours away."""
        board, progress = self.board, view.progress
        if progress is None:
            return
        steady = view.last - progress.steady_from
        if board.steady_from is not None and board.longest >= LEAST_STEADY and steady < board.longest / 2:
            if board.steady_from < view.last and (broken := look.broken_since(board.steady_from)):
                conditions = [[check.title, check.sensor, check.time] for check in broken]
                self.found.append((Alert.Kind.BROKEN, board.steady_from, {"conditions": conditions}))
            board.longest = 0.0
        board.steady_from, board.longest = progress.steady_from, max(board.longest, steady)

    def _confirmed(self, view: View) -> View:
        """Only the evaluation of the whole logs passes a test. The thinned readings say when that is worth its cost."""
        progress, earlier = view.progress, self.before.progress
        if progress is None or not progress.has_body:
            return view
        is_news = self.is_new or earlier is None or earlier.looks_passed != progress.looks_passed
        known = None if is_news else self.before.passed
        may_pass = progress.looks_passed or view.last + atp.LONGEST_INTERVAL * 60 >= progress.earliest
        is_evaluated = self.board.evaluated_at and self.board.evaluated_at >= self._changed_at
        pause = self.pace if progress.looks_passed and not known else max(self.pace, BETWEEN_EVALUATIONS)
        is_due = not is_evaluated and self._is_due(self.board.evaluated_at, pause)
        if (may_pass or self.before.passed) and (is_news or is_due):
            self.board.evaluated_at = self.now
            self._catch_up()
            known = judging.passed(self.run)
        if known:
            self.found.append((Alert.Kind.PASSED, "", {"k": known.k, "class": known.insulation_class}))
        return view.but(passed=known)

    @property
    def _changed_at(self) -> datetime:
        return max(log.growing.changed_at for log in self.logs if log.is_growing)
