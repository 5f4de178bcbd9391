"""Attached files outlive a form's error and an expired login.

Each is stored under a key of its own, which goes to the page in a ticket and is stored nowhere. So the database
never holds a readable copy of what was not saved, such as a signing key.
"""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import timedelta
from typing import Any, Self

from cryptography.exceptions import InvalidTag
from cryptography.hazmat.primitives.ciphers.aead import AESGCM
from django.core import signing
from django.core.files.uploadedfile import SimpleUploadedFile, UploadedFile
from django.db import transaction
from django.http import HttpRequest
from django.utils import timezone
from isal import isal_zlib

from calculations.logs.limits import MAX_BYTES
from thermweb.common.forms.uploads import KEPT, SENDER, LostUpload

from ..models import KeptFile, Person

LIFETIME = timedelta(hours=24)
MOST_BYTES, MOST_FILES = 2 * MAX_BYTES, 200  # for each person; the oldest make room
SENDER_LIFETIME = timedelta(days=7)  # a page may stay open over a long weekend

_NONCE = bytes(12)  # no key is used twice
_TICKETS, _SENDERS = "thermweb.kept-file", "thermweb.sender"


class KeptUpload(SimpleUploadedFile):
    ticket: str


def forget_expired(**_signal: Any) -> None:
    KeptFile.objects.filter(expires_at__lt=timezone.now()).delete()


@dataclass(frozen=True)
class Locker:
    """One person's kept files."""

    person_id: int

    @classmethod
    def of_sender(cls, request: HttpRequest) -> Self | None:
        """Without a login, only a form that was made for an active person can have files kept."""
        if isinstance(request.user, Person):
            return cls(request.user.pk)
        with suppress(signing.BadSignature):
            pk = signing.loads(request.POST.get(SENDER, ""), salt=_SENDERS, max_age=SENDER_LIFETIME)
            if Person.objects.filter(pk=pk, is_active=True).exists():
                return cls(pk)
        return None

    def sender(self) -> str:
        return signing.dumps(self.person_id, salt=_SENDERS)

    def keep(self, upload: UploadedFile) -> str:
        if isinstance(upload, KeptUpload):
            return upload.ticket
        upload.seek(0)
        key, content = AESGCM.generate_key(256), upload.read()
        encrypted = AESGCM(key).encrypt(_NONCE, isal_zlib.compress(content, 1), None)
        with transaction.atomic():
            kept = KeptFile.objects.create(
                person_id=self.person_id, expires_at=timezone.now() + LIFETIME, size=len(content), encrypted=encrypted
            )
            self._make_room()
        return signing.dumps([kept.pk, key.hex(), upload.name], salt=_TICKETS)

    def _make_room(self) -> None:
        forget_expired()
        own, total = KeptFile.objects.filter(person_id=self.person_id), 0
        for count, (pk, size) in enumerate(own.order_by("-pk").values_list("pk", "size"), start=1):
            total += size
            if total > MOST_BYTES or count > MOST_FILES:
                own.filter(pk__lte=pk).delete()
                return

    def _fetch(self, ticket: str) -> UploadedFile:
        try:
            pk, key, name = signing.loads(ticket, salt=_TICKETS)
        except signing.BadSignature:
            return LostUpload(name="?")
        try:
            kept = KeptFile.objects.get(pk=pk, person_id=self.person_id, expires_at__gte=timezone.now())
            packed = AESGCM(bytes.fromhex(key)).decrypt(_NONCE, bytes(kept.encrypted), None)
        except (KeptFile.DoesNotExist, InvalidTag):
            return LostUpload(name=name)
        upload = KeptUpload(name, isal_zlib.decompress(packed))
        upload.ticket = ticket
        return upload

    def joined(self, tickets: Sequence[str]) -> bytes | None:
        """The files of these tickets as one, which are then kept no longer. None if any is lost."""
        pieces = [self._fetch(ticket) for ticket in tickets[: MOST_FILES + 1]]
        if (
            len(pieces) > MOST_FILES
            or len(set(tickets)) < len(tickets)
            or any(isinstance(each, LostUpload) for each in pieces)
        ):
            return None
        KeptFile.objects.filter(pk__in=[signing.loads(ticket, salt=_TICKETS)[0] for ticket in tickets]).delete()
        return b"".join(each.read() for each in pieces)

    def bring_back(self, request: HttpRequest) -> None:
        """Puts the files of a request's tickets before those that it carries, unless they were chosen again."""
        for name in [name for name in request.POST if name.startswith(KEPT)][:MOST_FILES]:
            field = name.removeprefix(KEPT)
            new = request.FILES.getlist(field)
            again = {(upload.name, upload.size) for upload in new}
            kept = map(self._fetch, list(dict.fromkeys(request.POST.getlist(name)))[:MOST_FILES])
            request.FILES.setlist(field, [each for each in kept if (each.name, each.size) not in again] + new)
