"""A run's sheet: composed from its records while it is a draft, and read from its snapshot afterwards."""

from django.utils.translation import gettext as _

from calculations import __version__
from thermweb.common.errors import RefusalError
from thermweb.stations.letterhead import heading
from thermweb.vehicles.description import describe

from ..kinds.base import Inputs, kind_named
from ..logs.case import log_case
from ..models import K_TEST, Run, RunFile, Snapshot
from .calibrations import calibrations_for
from .evaluation import evaluate
from .format import SNAPSHOT_FORMAT, Attached, Common, Entry, Sheet, upgraded


def compose(run: Run) -> Sheet:
    """From the records as they stand. Raises `InputError` where they are incomplete or impossible."""
    kind, logs, vehicle = kind_named(run.kind), run.logs, describe(run.vehicle)
    calibrations = calibrations_for(run, logged=bool(logs))
    case = kind.case_for(run, Inputs(vehicle, log_case(run, logs, calibrations) if logs else None, calibrations))
    evaluated, of_the_log = evaluate(run, case, logs)
    questions = kind.questions(run, vehicle, case)
    earlier = run.amends.snapshot if run.amends else None  # an amendment has its original's testing officer
    common = Common(
        kind=run.kind,
        software=__version__,
        station=heading(run.station),
        vehicle=vehicle,
        test=Entry(
            tested_on=run.tested_on,
            language=run.language,
            remarks=run.remarks,
            author=frozen(earlier).test.author if earlier else run.author.name,
            amendment_reason=run.amendment_reason,
            tested_by=run.tested_by,
            place=run.place,
            received_on=run.received_on,
        ),
        case=case,
        instruments=calibrations.rows,
        unlinked=calibrations.unlinked,
        uncalibrated=[
            each for each in calibrations.invalid if run.station.requires_calibrations and kind.measures(each, case)
        ],
        flags=[*calibrations.flags, *(each.note for each in questions)],
        questions=questions,
        log_notes=evaluated.get("log_notes", []),
        logs=[_attached(log) for log in logs],
        pictures=[_attached(picture) for picture in run.pictures],
        positions={name: use["position"] for name, use in run.mapping.items() if logs and "position" in use},
        **of_the_log,
    )
    return kind.complete(run, common, evaluated)


def _attached(each: RunFile) -> Attached:
    return Attached(name=each.name, caption=each.caption, sha256=each.sha256, size=each.size)


def frozen(snapshot: Snapshot) -> Sheet:
    """An earlier format is upgraded as it is read; the stored one is never rewritten."""
    if snapshot.data["format"] > SNAPSHOT_FORMAT:
        raise RefusalError(_("This test was submitted with a newer Thermweb. Upgrade this one to open it."))
    return kind_named(snapshot.data.get("kind", K_TEST)).sheet.model_validate(upgraded(snapshot.data))


def sheet_of(run: Run) -> Sheet:
    return compose(run) if run.is_draft or run.snapshot is None else frozen(run.snapshot)
