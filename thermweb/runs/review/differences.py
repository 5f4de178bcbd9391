"""Whether a submitted test still agrees with the records from which it was made."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from calculations.errors import InputError
from thermweb.common.facts import dash
from thermweb.common.i18n.sentences import sentence, with_its_key
from thermweb.vehicles.bodies.labels import field_name

from ..kinds.base import kind_named
from ..models import K_TEST, Run
from ..sheets.compose import compose, frozen
from ..sheets.conclusion import concluded, to_declare
from ..sheets.format import Sheet
from . import readiness, rejudging
from .rejudging import Finding


def _as_it_would_be(run: Run, then: Sheet) -> Sheet:
    """From today's records, with the operator's word as far as it still applies."""
    now = compose(run)
    declared = [check.id for check in to_declare(now) if check.id in then.declarations]
    answers = {each.id: then.answers[each.id] for each in now.to_answer if each.id in then.answers}
    return concluded(now, declared=declared, answers=answers)


def _edited(run: Run, then: Sheet, now: Sheet) -> Iterator[Finding]:
    ours, theirs = ({(row.name, row.channel): row for row in each.instruments} for each in (then, now))
    if names := dict.fromkeys(key[0] for key in ours | theirs if ours.get(key) != theirs.get(key)):
        text = _("These calibrations have changed since it was submitted: %(names)s.")
        yield Finding(text % {"names": ", ".join(names)}, grave=False)
    apart = {"kind_name", "equipment_number", *(["appliances"] if run.kind == K_TEST else [])}
    changed = [name for name, value in then.vehicle if name not in apart and getattr(now.vehicle, name) != value]
    if changed:
        text = _("The vehicle has been edited since this was submitted. The report will describe it as it was.")
        yield Finding(text, grave=False)
    for name in (name for name in changed if name in readiness.PRINTED):
        yield _change(field_name(name), getattr(then.vehicle, name), getattr(now.vehicle, name), grave=False)


def _change(name: str, then: object, now: object, *, grave: bool) -> Finding:
    text = _("%(name)s: %(then)s as submitted, but %(now)s by the record as it stands.")
    return Finding(text % {"name": name, "then": dash(then), "now": dash(now)}, grave)


def differences(run: Run) -> list[Finding]:
    """For a test that awaits review. One that is `grave` would change its outcome, and stops its approval."""
    assert run.snapshot
    then, kind = frozen(run.snapshot), kind_named(run.kind)
    today = _("Under today's rules: %(text)s")
    found = [Finding(today % {"text": each.text}, each.grave) for each in rejudging.findings_for(run)]
    found += [Finding(text) for _step, text in (readiness.unidentified(then) if then.mark else ())]
    if any(each.grave for each in found):
        return found
    try:
        now = _as_it_would_be(run, then)
    except InputError as error:
        if error.field == "appliance" and error.code == "missing":  # what was found of it still has to be recorded
            return [*found, Finding(_("The appliance has been removed since. The report will be of that one."), False)]
        return [*found, Finding(_("Its inputs are now refused: %(error)s.") % {"error": with_its_key(error)})]
    found += _edited(run, then, now)
    found += [Finding(text) for _step, text in (readiness.unidentified(now) if now.mark and now.uncalibrated else ())]
    found += [Finding(sentence(each.note)) for each in now.questions if each not in then.questions]
    named: set[str] = set()
    for figures, grave in ((kind.outcome, True), (kind.headline, False)):
        old, new = figures(then), figures(now)
        differing = [
            name
            for name in old
            if name not in named and old[name] != new.get(name) and not isinstance(old[name], dict | list)
        ]
        found += [_change(name, old[name], new.get(name), grave=grave) for name in differing]
        named.update(differing)
    return found
