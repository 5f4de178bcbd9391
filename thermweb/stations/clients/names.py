"""Which client a name stands for."""

from thermweb.common.spelling import fold

from ..access import own
from ..models import Client


class KnownClients:
    """Names are compared without case, accents, spaces or punctuation. A merged client's leads to its survivor."""

    def __init__(self, station_id: int) -> None:
        self._named: dict[str, Client] = {}
        self._folded: dict[str, Client] = {}
        stored = own(station_id, Client._base_manager.all()).in_bulk()
        for client in sorted(stored.values(), key=lambda each: (each.merged_into_id is not None, each.pk)):
            self.add(client.name, stored[client.current_id])

    def add(self, name: str, client: Client) -> Client:
        self._named.setdefault(name, client)
        return self._folded.setdefault(fold(name) or name, client)

    def find(self, name: str) -> Client | None:
        return self._named.get(name) or self._folded.get(fold(name) or name)


def client_called(station_id: int, name: str) -> Client | None:
    return own(station_id, Client).filter(name=name).first() or KnownClients(station_id).find(name)
