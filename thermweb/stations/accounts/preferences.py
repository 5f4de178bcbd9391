"""Each person's language and date format: their page, and the middleware that applies them."""

from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack

from django import forms
from django.contrib import messages
from django.db import transaction
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.cache import patch_vary_headers
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from thermweb.common.forms.base import Form
from thermweb.common.i18n.dates import format_choices
from thermweb.common.i18n.languages import best_language, for_the_record, language_choices, speaking
from thermweb.common.responses import sent

from ..access import Request
from ..models import Person
from ..records.saving import locked, save_record

Handler = Callable[[HttpRequest], HttpResponse]


def _as_preferred(request: HttpRequest, person: object, shown_as: str = "") -> AbstractContextManager[None]:
    language, date_format = (person.language, person.date_format) if isinstance(person, Person) else ("", "")
    return speaking(best_language(language, request.headers.get("Accept-Language", "")), shown_as or date_format)


def apply_preferences(handle: Handler) -> Handler:
    """The API's answers are the same for everyone."""

    def middleware(request: HttpRequest) -> HttpResponse:
        if request.path.startswith("/api/"):
            with for_the_record("en"):
                return handle(request)
        with ExitStack() as applied:
            applied.enter_context(_as_preferred(request, request.user))
            request.preferences = applied  # type: ignore[attr-defined]
            response = handle(request)
        patch_vary_headers(response, ["Accept-Language"])
        return response

    return middleware


def apply_to_form(request: HttpRequest) -> None:
    """Its sender may only just have signed in, or have chosen another date format since the form was opened."""
    preferred = _as_preferred(request, request.user, request.POST.get("dates_as", ""))
    request.preferences.enter_context(preferred)  # type: ignore[attr-defined]


def language_field(help_text: object = "") -> forms.ChoiceField:
    return forms.ChoiceField(
        label=_("Language"),
        required=False,
        choices=lambda: [("", _("As the browser asks")), *language_choices()],
        help_text=help_text,  # type: ignore[arg-type]
    )


class PreferencesForm(Form):
    language = language_field(_("Of pages, messages and your mail. Each document keeps its own language."))
    date_format = forms.ChoiceField(
        label=_("Dates"),
        required=False,
        choices=lambda: [("", _("As is usual in the language")), *format_choices()],
        help_text=_("How you type and read them. Year first is always understood too."),
    )


@transaction.atomic
def set_preferences(*, person: Person, language: str, date_format: str) -> Person:
    person = locked(person)
    person.language, person.date_format = language, date_format
    return save_record(record=person, actor=person)


def preferences(request: Request) -> HttpResponse:
    initial = {"language": request.user.language, "date_format": request.user.date_format}
    form = PreferencesForm(sent(request)[0], initial=initial)
    if person := form.attempt(lambda: set_preferences(person=request.user, **form.cleaned_data)):
        with _as_preferred(request, person):
            messages.success(request, gettext("Saved."))
        return redirect("preferences")
    return render(request, "form_page.html", {"form": form, "title": _("Language and dates")})
