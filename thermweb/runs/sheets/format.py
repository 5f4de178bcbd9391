"""The sheet: all that is known of a run. Pages and reports are drawn from it, and a snapshot is one, frozen."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from datetime import date
from typing import Any, Self

from django.utils.translation import gettext as _

from calculations import atp
from calculations.checks import Check, Doubt
from calculations.steady.clock import Clock
from calculations.text import Note
from thermweb.common.i18n.sentences import Wording
from thermweb.common.stored import Stored
from thermweb.stations.instruments.points import Points
from thermweb.stations.letterhead import Heading
from thermweb.vehicles.description import Description

from ..models import K_TEST

SNAPSHOT_FORMAT = 2


class Attached(Stored):
    name: str
    caption: str
    sha256: str
    size: int


class UsedInstrument(Stored):
    channel: str
    name: str
    unit: str
    certificate: str
    valid_until: date
    correction: float
    standard: float
    expired: bool
    points: Points | None = None


class Entry(Stored):
    """What is entered of every kind of test. `author` typed it in, and made it unless `tested_by` is set."""

    tested_on: date | None
    language: str
    remarks: str
    author: str
    amendment_reason: str
    tested_by: str = ""
    place: str = ""
    received_on: date | None = None


class Common(Stored):
    """What the sheets of all kinds hold. `case` is a case file, which has a format of its own.

    `declarations` has the ids of the unchecked conditions that the operator declared met, and `declared` is true where
    those are all. `questions` are about typed figures that disagree with the record. `answers` are by doubt
    or question, and `positions` by sensor.
    `uncalibrated` are the channels without a valid calibration, at a station that requires one for a mark.
    `log_notes` are the result's `log_warnings` as codes and values; a snapshot from before 1.2 has none.
    """

    format: int = SNAPSHOT_FORMAT
    kind: str = K_TEST
    software: str
    station: Heading
    vehicle: Description
    test: Entry
    case: dict[str, Any]
    instruments: list[UsedInstrument]
    unlinked: list[str] = []
    uncalibrated: list[str] = []
    flags: list[Note]
    log_notes: list[Wording] = []
    logs: list[Attached]
    pictures: list[Attached]
    unused_columns: list[str] = []
    positions: dict[str, str] = {}
    longest_pause: float = 0.0
    declared: bool = False
    declarations: list[str] = []
    questions: list[Doubt] = []
    answers: dict[str, str] = {}
    mark: str | None = None
    submitter: str | None = None
    submitted_at: str | None = None


class Sheet(Common, ABC):
    """Each kind of test adds its `result`, and says here what review needs to know of it."""

    @property
    @abstractmethod
    def checks(self) -> list[Check]: ...

    @property
    @abstractmethod
    def earned(self) -> str | None:
        """The mark that its figures earn, if every condition is met."""

    @property
    @abstractmethod
    def valid_until(self) -> date | None:
        """Of its report."""

    @property
    @abstractmethod
    def read_until(self) -> tuple[Clock, float, float] | None:
        """The log's clock, and in seconds the ends of what counts and of the whole log."""

    @abstractmethod
    def result_data(self) -> dict[str, Any]:
        """What `thermweb calculate --json` gives for its case, but for any forecast."""

    def result_with_advice(self) -> dict[str, Any]:
        """With the forecast, which only a draft has."""
        return self.result_data()

    @property
    def years(self) -> int:
        """For which its report runs."""
        return atp.TYPE_APPROVAL_YEARS

    @property
    def shortfall(self) -> str:
        """Why the figures of a valid test earn no mark."""
        return _("K is above the limit of IN.")

    @property
    def deviation(self) -> str:
        """Why a test that is not valid earns none."""
        return _("The test deviates from the conditions of ATP.")

    @property
    def is_evidence(self) -> bool:
        """Whether anything hangs on its unchecked conditions, so that the operator is asked about them."""
        return bool(self.valid and self.earned)

    def declaring(self, met: list[str], answers: Mapping[str, str]) -> Self:
        """With the operator's word for these unchecked conditions, and their answers to its doubts."""
        return self.but(declarations=met, answers=dict(answers))

    @property
    def doubts(self) -> list[Doubt]:
        return []

    @property
    def to_answer(self) -> list[Doubt]:
        return [*self.doubts, *self.questions]

    @property
    def valid(self) -> bool:
        return not self.failed

    @property
    def failed(self) -> list[Check]:
        return self.with_status("fail")

    def with_status(self, status: str) -> list[Check]:
        return [check for check in self.checks if check.status == status]


def upgraded(data: dict[str, Any]) -> dict[str, Any]:
    """Any earlier format, with what today's would hold."""
    if data["format"] == 1:  # every unchecked condition could be declared, and one word covered them all
        checks = [check | {"declarable": check["status"] == "unchecked"} for check in data["result"]["checks"]]
        covered = [check["id"] for check in checks if check["declarable"] and data["declared"]]
        data = data | {"result": data["result"] | {"checks": checks}, "declarations": covered}
    return data
