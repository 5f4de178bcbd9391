"""Inviting people, changing their roles, and their passwords."""

from axes.utils import reset as end_lockout
from django.conf import settings
from django.contrib.auth.tokens import default_token_generator
from django.db import transaction
from django.urls import reverse
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, gettext_noop

from thermweb.common.errors import RefusalError
from thermweb.common.i18n.languages import worded

from ..access import own, require
from ..audit import trail
from ..mail.letters import Outcome, send_now
from ..models import Person, Role
from ..records.saving import locked, save_record


@transaction.atomic
def save_person(*, person: Person, actor: Person) -> Person:
    require(actor, Role.ADMINISTRATOR)
    locked(actor.station)  # two administrators must not demote each other at once
    if not person.pk:
        person.set_unusable_password()
    person = save_record(record=person, actor=actor)
    if not own(actor, Person).filter(is_administrator=True, is_active=True).exists():
        raise RefusalError(_("The station needs at least one active administrator."))
    return person


def _path_for(person: Person) -> str:
    arguments = [urlsafe_base64_encode(str(person.pk).encode()), default_token_generator.make_token(person)]
    return reverse("set-password", args=arguments)


def link_for(person: Person) -> str:
    return settings.SITE_URL + _path_for(person)


def password_link(*, person: Person, actor: Person | None) -> tuple[str, Outcome]:
    """A link that sets the password once, and what came of mailing it."""
    if actor:
        require(actor, Role.ADMINISTRATOR)
    path = _path_for(person)
    trail.note(actor=actor, action=gettext_noop("password link made"), record=person)
    text = gettext_lazy("Your user name at %(station)s is %(name)s. Choose your password within three days:")
    body = worded(text, station=person.station, name=person.username)
    return settings.SITE_URL + path, send_now(person, gettext_lazy("Your Thermweb account"), body, path)


@transaction.atomic
def set_password(*, person: Person, password: str) -> Person:
    person = locked(person)
    person.set_password(password)
    end_lockout(username=person.username)
    return save_record(record=person, actor=person, action=gettext_noop("password set"))
