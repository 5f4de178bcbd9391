"""The station as its documents name it."""

from thermweb.common.stored import Stored

from .models import Station
from .records.files import digest_of
from .rules.edition import Edition, edition_of


class Heading(Stored):
    """`logo` is the SHA-256 of a stored file."""

    name: str
    address: str
    place: str
    country_sign: str
    authority: str
    logo: str | None
    accreditation: str = ""
    edition: Edition = Edition()
    time_zone: str = ""
    standing_text: str = ""
    short_reports: bool = False
    offers_direct_method: bool = False

    @property
    def whereabouts(self) -> str:
        return ", ".join(filter(None, (self.name, *(self.address.splitlines() or [self.place]))))


def heading(station: Station) -> Heading:
    values = {name: getattr(station, name) for name in Heading.model_fields if name not in ("logo", "edition")}
    return Heading(**values, edition=edition_of(station), logo=digest_of(station.logo_id) if station.logo_id else None)
