"""Setting up, signing in and passwords."""

from typing import Any

from django.contrib import messages
from django.contrib.auth import login, update_session_auth_hash
from django.contrib.auth import views as auth_views
from django.contrib.auth.decorators import login_not_required
from django.contrib.auth.forms import AuthenticationForm, PasswordChangeForm, SetPasswordForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from thermweb.common.forms.base import Layout
from thermweb.common.responses import sent

from ..access import Request
from ..forms import NewStationForm
from ..models import Station
from .forms import FounderForm
from .people import set_password
from .setup import found_station, usable

BACKEND = "django.contrib.auth.backends.ModelBackend"


class SignInForm(Layout, AuthenticationForm):
    error_messages = {
        **AuthenticationForm.error_messages,
        "invalid_login": gettext_lazy("That user name and password do not match an active account."),
    }


class _ShortHelp(Layout):
    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.fields["new_password1"].help_text = _("At least 10 characters.")
        self.fields["new_password2"].help_text = ""


class NewPasswordForm(_ShortHelp, SetPasswordForm):
    pass


class ChangePasswordForm(_ShortHelp, PasswordChangeForm):
    pass


sign_in = auth_views.LoginView.as_view(
    template_name="stations/accounts/sign_in.html",
    form_class=SignInForm,
    extra_context={"stations": Station.objects.exists},
)
sign_out = login_not_required(auth_views.LogoutView.as_view())


class SetPassword(auth_views.PasswordResetConfirmView):
    template_name = "stations/accounts/set_password.html"
    form_class = NewPasswordForm

    def get_user(self, uidb64: str) -> Any:
        person = super().get_user(uidb64)
        return person if person and person.is_active else None

    def form_valid(self, form: Any) -> HttpResponse:
        login(self.request, set_password(person=form.user, password=form.cleaned_data["new_password1"]), BACKEND)
        return redirect("home")


def change_password(request: Request) -> HttpResponse:
    form = ChangePasswordForm(request.user, sent(request)[0])
    if person := form.attempt(lambda: set_password(person=request.user, password=form.cleaned_data["new_password1"])):
        update_session_auth_hash(request, person)
        messages.success(request, _("Your password is changed."))
        return redirect("home")
    return render(request, "form_page.html", {"form": form, "title": _("Change your password")})


@login_not_required
def setup(request: HttpRequest, token: str) -> HttpResponse:
    if not usable(token).exists():
        text = _("This link has been used or has expired. `thermweb add-station` prints a new one.")
        return render(request, "refused.html", {"text": text}, status=404)
    station, founder = NewStationForm(*sent(request), prefix="station"), FounderForm(*sent(request))

    def found() -> Any:
        password = founder.cleaned_data["password1"]
        return found_station(token=token, station=station.record(), founder=founder.record(), password=password)

    if station.is_valid() and (person := founder.attempt(found)):
        login(request, person, BACKEND)
        return redirect("home")
    return render(request, "stations/accounts/setup.html", {"station": station, "founder": founder})
