"""A second factor: the six digits of an authenticator app (RFC 6238), or a recovery code."""

import hmac
import secrets
from base64 import b32encode

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone
from django.utils.crypto import salted_hmac
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from thermweb.common.errors import RefusalError
from thermweb.common.spelling import fold

from ..access import require
from ..audit import trail
from ..models import Person, Role
from ..records.files import sha256
from ..records.saving import locked, save_record
from .guesses import forgive, limited

STEP = 30  # s
MOST_WRONG = 5
RECOVERY_CODES = 10
_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789"  # none that is taken for another
_PROVEN = "second_factor"


def new_secret() -> str:
    return secrets.token_hex(20)


def _generator(secret: str) -> TOTP:
    return TOTP(bytes.fromhex(secret), 6, SHA1(), STEP)


def for_the_app(person: Person, secret: str) -> tuple[str, str]:
    """The address that its QR code holds, and the key to type in its place."""
    key = b32encode(bytes.fromhex(secret)).decode()
    return _generator(secret).get_provisioning_uri(person.username, "Thermweb"), key


def _step_of(secret: str, code: str) -> int:
    """0 for a wrong code. A phone's clock may be one step out either way."""
    now, generator = int(timezone.now().timestamp()) // STEP, _generator(secret)
    steps = (now + 1, now, now - 1)
    return next((each for each in steps if hmac.compare_digest(generator.generate(each * STEP), code.encode())), 0)


def _with_new_recovery_codes(person: Person) -> list[str]:
    """Each has 79 random bits, which need no slow hash."""
    groups = ([secrets.choice(_LETTERS) for _place in range(4)] for _group in range(4 * RECOVERY_CODES))
    codes = ["-".join("".join(next(groups)) for _group in range(4)) for _code in range(RECOVERY_CODES)]
    person.recovery_codes = " ".join(sha256(fold(code).encode()) for code in codes)
    return codes


@transaction.atomic
def set_up(*, person: Person, secret: str, code: str) -> list[str]:
    """It replaces any earlier one. Gives the recovery codes, which cannot be had again."""
    if not (step := _step_of(secret, fold(code))):
        raise RefusalError(_("That code is wrong. Check that the phone's clock is right, and type the next one."))
    stored = locked(person)
    stored.code_secret, stored.last_code_step = secret, step
    codes = _with_new_recovery_codes(stored)
    save_record(record=stored, actor=person, action=gettext_noop("second factor set up"))
    person.refresh_from_db()
    return codes


@transaction.atomic
def remove(*, person: Person, actor: Person | None) -> Person:
    """By its owner, by an administrator, or from the command line."""
    if actor and actor.pk != person.pk:
        require(actor, Role.ADMINISTRATOR)
    person = locked(person)
    person.code_secret = person.recovery_codes = ""
    forgive(f"person {person.pk}")
    return save_record(record=person, actor=actor, action=gettext_noop("second factor removed"))


@transaction.atomic
def _use_up(person: Person, code: str) -> bool:
    stored = locked(person)
    rows, unused = Person.objects.filter(pk=person.pk), stored.recovery_codes.split()
    if stored.code_secret and (step := _step_of(stored.code_secret, code)) > stored.last_code_step:
        return bool(rows.update(last_code_step=step))
    if (digest := sha256(code.encode())) not in unused:
        return False
    rows.update(recovery_codes=" ".join(each for each in unused if each != digest))
    trail.note(actor=person, action=gettext_noop("recovery code used"), record=person)
    return True


def _proof(person: Person) -> str:
    """Sessions that proved an earlier factor are asked again."""
    return salted_hmac(_PROVEN, person.code_secret, algorithm="sha256").hexdigest()


def note_as_proven(request: HttpRequest, person: Person) -> None:
    request.session.cycle_key()
    request.session[_PROVEN] = _proof(person)


def prove(request: HttpRequest, person: Person, code: str) -> bool:
    """For this session. No code works twice."""
    if not limited(f"person {person.pk}", MOST_WRONG, lambda: _use_up(person, fold(code))):
        raise RefusalError(_("That code is wrong, or has been used. Type the next one."))
    note_as_proven(request, person)
    return True


def is_owed(request: HttpRequest, person: Person) -> bool:
    """Whether they have a second factor, and this session has not shown it."""
    return bool(person.code_secret) and request.session.get(_PROVEN) != _proof(person)


def is_lacking(person: Person) -> bool:
    return not person.code_secret and person.must_have_second_factor
