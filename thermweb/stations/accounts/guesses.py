"""A limit on tries at something that can be guessed, which all web nodes share."""

from collections.abc import Callable
from datetime import timedelta
from typing import TypeVar

from django.utils import timezone
from django.utils.translation import gettext as _

from thermweb.common.errors import RefusalError

from ..models import Guess

T = TypeVar("T")
WINDOW = timedelta(minutes=15)


class TooManyTriesError(RefusalError):
    pass


def limited(who: str, most: int, attempt: Callable[[], T]) -> T:
    """Only what finds nothing counts. A try is noted before it is made, so that many at once gain nothing."""
    Guess.objects.filter(at__lt=timezone.now() - WINDOW).delete()
    guess = Guess.objects.create(who=who)
    if Guess.objects.filter(who=who).count() > most:
        guess.delete()
        raise TooManyTriesError(_("There have been too many wrong tries. Wait a quarter of an hour."))
    if found := attempt():
        guess.delete()
    return found


def forgive(who: str) -> None:
    Guess.objects.filter(who=who).delete()
