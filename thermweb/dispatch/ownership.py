"""What of the station's records is a client's own, and may be shown or sent to it."""

from collections.abc import Iterable

from django.db.models import Q, QuerySet

from reports.certification.plates import as_issued
from reports.evidence.standing import checked
from reports.models import Document
from thermweb.stations.access import own
from thermweb.stations.audit import trail
from thermweb.stations.clients.names import KnownClients
from thermweb.stations.models import Client
from thermweb.vehicles.models import Vehicle


def fleet_of(client: Client) -> QuerySet[Vehicle]:
    """What it owns today. Whoever submitted a vehicle has it only while it has no owner."""
    return own(client, Vehicle).filter(Q(owner=client) | Q(owner=None, submitter=client))


def _names_of(client: Client) -> set[str]:
    """Any that it has had, unless another client has that now."""
    changes = (each.get("name", ()) for each in _own_entries(client))
    names = {
        client.name,
        *client.duplicates().values_list("name", flat=True),
        *(name for pair in changes for name in pair),
    }
    known = KnownClients(client.station_id)
    return {name for name in names if name and known.find(name) in (None, client)}


def _own_entries(client: Client) -> Iterable[dict[str, list[str]]]:
    """Without those of its contacts and links, which have names too."""
    return trail.history(client).filter(record__startswith="client ").values_list("changes", flat=True)


def handed_to(client: Client, documents: QuerySet[Document]) -> list[Document]:
    """Those that hold, have a PDF of their own, and were not made out to someone else, such as an earlier owner."""
    names, found = _names_of(client), []
    for document in documents.filter(status=Document.Status.VALID, has_pdf=True).select_related("run__snapshot"):
        vehicle = as_issued(document)["vehicle"]
        parties = {vehicle[role]["name"] for role in ("owner", "submitter") if vehicle[role]}
        if (not parties or parties & names) and not checked(document).flagged:
            found.append(document)
    return found
