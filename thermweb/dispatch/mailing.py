"""A job's documents and reminders of what falls due, each mailed to each of a client's contacts once."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from reports.documents.archive import name_of
from reports.evidence.due import Calendar, Due
from reports.evidence.standing import checked
from reports.models import Document
from thermweb.common.errors import RefusalError
from thermweb.common.i18n.dates import month
from thermweb.common.i18n.languages import best_language, speaking
from thermweb.renewals import workflow
from thermweb.renewals.due_list import with_renewals
from thermweb.renewals.jobs import documents_of
from thermweb.renewals.models import Job, Renewal
from thermweb.stations.access import own, require
from thermweb.stations.audit import trail
from thermweb.stations.mail.letters import letter, post
from thermweb.stations.mail.outbox import OutdatedError
from thermweb.stations.models import Client, Contact, Counter, Mail, Person, Role, Station, StoredFile
from thermweb.stations.records.counters import locked_counter
from thermweb.stations.records.saving import locked

from .models import Mailed
from .ownership import handed_to

SENDERS = (Role.OPERATOR, Role.ISSUER)
MOST_BYTES = 7_000_000  # of PDFs in one mail, which stays under 10 MB once it is encoded
REMINDING_HOUR = 7
_REMINDERS = "reminders"  # the counter that holds the last day on which they were written


def in_its_language(client: Client) -> AbstractContextManager[None]:
    return speaking(best_language(client.language or client.station.language))


def recipients(client: Client, wish: str) -> list[Contact]:
    """One for each address."""
    return list(
        {each.email.lower(): each for each in client.contacts.filter(**{wish: True}).exclude(email="")}.values()
    )


def _not_yet_mailed(contact: Contact, matters: Sequence[str]) -> list[str]:
    done = own(contact, Mailed).filter(address=contact.email.lower(), matter__in=matters)
    return sorted(set(matters) - set(done.values_list("matter", flat=True)))


def _post_once(letters: Sequence[tuple[Mail, Sequence[str]]]) -> None:
    """Each letter comes with its matters."""
    post([mail for mail, _matters in letters])
    Mailed.objects.bulk_create(
        Mailed(station_id=mail.station_id, mail=mail, address=mail.address.lower(), matter=each)
        for mail, matters in letters
        for each in matters
    )


def check_attachments(*, mail: Mail, **signal: Any) -> None:
    """A document may be withdrawn or flagged while its mail waits."""
    for attached in mail.attachments:
        documents = own(mail.station_id, Document.objects.in_force()).filter(file__sha256=attached["sha256"])
        if all(checked(each).flagged for each in documents):
            with speaking(best_language(mail.station.language)):
                text = _("%(name)s is flagged, or no longer in force.")
            raise OutdatedError(text % {"name": attached["name"].removesuffix(".pdf")})


def _signed_by(station: Station, *paragraphs: str) -> str:
    return "\n\n".join([*paragraphs, f"{station.name}\n{station.address}".strip()]) + "\n"


def finished(job: Job) -> QuerySet[Renewal]:
    return job.renewals.filter(state__in=Renewal.DONE)


def to_be_mailed(job: Job) -> dict[Contact, list[Document]]:
    """For each of the client's contacts, what they have not had of the renewals that are signed."""
    if not job.client:
        return {}
    documents = {str(each): each for each in handed_to(job.client, documents_of(job, finished(job)))}
    contacts = recipients(job.client, "gets_documents")
    return {each: [documents[matter] for matter in _not_yet_mailed(each, list(documents))] for each in contacts}


def _parcels(documents: Sequence[Document]) -> Iterator[list[tuple[Document, str]]]:
    """Each document with the SHA-256 of its file."""
    files = StoredFile.objects.defer("compressed").in_bulk([each.file_id for each in documents])
    parcel, size = list[tuple[Document, str]](), 0
    for document in sorted(documents, key=lambda each: (each.equipment_number, each.pk)):
        if parcel and size + files[document.file_id].size > MOST_BYTES:
            yield parcel
            parcel, size = [], 0
        parcel.append((document, files[document.file_id].sha256))
        size += files[document.file_id].size
    if parcel:
        yield parcel


def _with_documents(job: Job, contact: Contact, documents: Sequence[Document]) -> Iterator[tuple[Mail, list[str]]]:
    parcels = list(_parcels(documents))
    for place, parcel in enumerate(parcels, start=1):
        subject = _("ATP documents from %(station)s") % {"station": job.station.name}
        subject += f", {job.order_reference}" * bool(job.order_reference) + f" ({place}/{len(parcels)})" * (
            len(parcels) > 1
        )
        lines = "\n".join(f"{each.equipment_number}: {each.kind_name} {each.known_as}" for each, _digest in parcel)
        body = _signed_by(job.station, _("These documents are attached."), lines)
        attachments = [{"name": name_of(each), "sha256": digest} for each, digest in parcel]
        yield letter(contact, subject, body, attachments), [str(each) for each, _digest in parcel]


@transaction.atomic
def mail_documents(*, job: Job, actor: Person) -> int:
    """Gives how many mails it wrote. A renewal counts as sent once all its documents have gone."""
    require(actor, *SENDERS)
    if not (settings.EMAIL_HOST and actor.station.mails_documents):
        raise RefusalError(_("Mail to clients needs a mail server, and is turned on in the station's settings."))
    if not (job.client and locked(job.client) and (owed := to_be_mailed(job))):
        raise RefusalError(_("The client has no contact who gets the documents."))
    with in_its_language(job.client):
        letters = [each for contact, documents in owed.items() for each in _with_documents(job, contact, documents)]
    _post_once(letters)
    for renewal in finished(job).filter(state=Renewal.State.SIGNED):
        issued = documents_of(job, job.renewals.filter(pk=renewal.pk)).filter(status=Document.Status.VALID)
        if not _not_yet_mailed(next(iter(owed)), [str(each) for each in issued]):
            workflow.mark_sent(renewal=renewal, actor=actor)
    said = [
        {"email": [None, each.email], "document": [None, list(map(str, sent))]} for each, sent in owed.items() if sent
    ]
    trail.note_all(actor=actor, steps=[(gettext_noop("documents mailed"), job.client, each) for each in said])
    return len(letters)


def _reminder(contact: Contact, rows: Sequence[Due]) -> Mail:
    lines = "\n".join(f"{each.vehicle}: {each.document.mark}, {month(each.on)}" for each in rows)
    lead = _("The ATP approval of these vehicles ends with the month that is given. Ask us for a date to renew it.")
    subject = _("ATP renewals that fall due, from %(station)s") % {"station": contact.station.name}
    return letter(contact, subject, _signed_by(contact.station, lead, lines))


def _remind(station: Station, months: int) -> None:
    """Of nothing that is being renewed, is overdue or has lost its class: those need a person's word."""
    by_client: dict[Client, dict[str, Due]] = defaultdict(dict)
    for row, renewal in with_renewals(Calendar(station).within(months, overdue=False)):
        if not (row.lost or renewal) and (client := row.vehicle.owner or row.vehicle.submitter):
            by_client[client][f"reminder {row.document.number} {row.on}"] = row
    for client, rows in by_client.items():
        for contact in recipients(client, "gets_reminders"):
            if matters := _not_yet_mailed(contact, list(rows)):
                with in_its_language(client):
                    reminder = _reminder(contact, [row for matter, row in rows.items() if matter in matters])
                _post_once([(reminder, matters)])


def send_reminders() -> None:
    """For each station that has turned them on, once a day from seven in its morning."""
    for station in Station.objects.exclude(reminder_months=None) if settings.EMAIL_HOST else ():
        with timezone.override(station.time_zone):
            now = timezone.localtime()
            done = own(station, Counter).filter(series=_REMINDERS, value__gte=now.toordinal())
            if now.hour < REMINDING_HOUR or done.exists():
                continue
            with transaction.atomic():
                if (counter := locked_counter(station.pk, _REMINDERS)).value < now.toordinal():
                    _remind(station, station.reminder_months or 0)
                    counter.value = now.toordinal()
                    counter.save()
