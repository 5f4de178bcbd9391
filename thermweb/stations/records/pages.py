"""Pages that every kind of record has."""

from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError
from thermweb.common.responses import sent

from ..access import Request
from ..audit import trail
from ..models import Versioned
from .forms import RecordForm
from .saving import save_record


def edit_page(
    request: Request,
    form_class: type[RecordForm],
    record: Versioned,
    *,
    title: Any,
    then: Any,
    save: Callable[[Any], Any] | None = None,
    template: str = "form_page.html",
    **context: Any,
) -> HttpResponse:
    """A form for one record. `save` takes the valid form; `then` is where to go, or a function of what was saved."""
    history = trail.history(record) if record.pk else None
    form = form_class(*sent(request), instance=record)
    if saved := form.attempt(lambda: save(form) if save else save_record(record=form.record(), actor=request.user)):
        if "step" not in context:  # on a guided path, the next step is confirmation enough
            messages.success(request, _("Saved."))
        return redirect(then(saved) if callable(then) else then)
    return render(request, template, {"form": form, "title": title, "history": history, **context})


def act(request: Request, action: Callable[[], Any], done: str = "") -> bool:
    """Run a service for a button that has no form, and say how it went."""
    try:
        action()
    except RefusalError as error:
        messages.error(request, str(error))
        return False
    if done:
        messages.success(request, done)
    return True


def decided(request: Request, text: str) -> None:
    """Says that something from the queue is dealt with, and offers the next."""
    messages.success(request, text, extra_tags="decided")
