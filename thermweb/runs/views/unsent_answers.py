"""What was declared and answered before a step's tab was clicked. The session holds it until it is submitted."""

from thermweb.stations.access import Request

from ..forms import SubmitForm
from ..models import Run


def _key(run: Run) -> str:
    return f"answers-{run.pk}"


def _questions(form: SubmitForm) -> dict[str, str]:
    """What each field asks. A doubt's field is named by its place in a list, which other readings would change."""
    return {name: name for name in form.conditions} | {name: f"doubt {each.id}" for name, each in form.doubts.items()}


def keep(request: Request, run: Run, form: SubmitForm) -> None:
    request.session[_key(run)] = {asked: form[name].data for name, asked in _questions(form).items()}


def offer(request: Request, run: Run, form: SubmitForm) -> None:
    kept = request.session.get(_key(run), {})
    form.initial.update({name: kept[asked] for name, asked in _questions(form).items() if kept.get(asked)})


def forget(request: Request, run: Run) -> None:
    request.session.pop(_key(run), None)
