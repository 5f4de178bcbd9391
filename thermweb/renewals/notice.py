"""The notice of defects that a client gets for a vehicle that is to be repaired. It is no signed document."""

from thermweb.common.i18n.languages import for_the_record
from thermweb.common.pdf.render import render_pdf
from thermweb.stations.letterhead import heading
from thermweb.stations.records.files import read_file
from thermweb.vehicles.description import describe
from thermweb.vehicles.facts import identification

from .models import Renewal
from .workflow import picture_title


def notice_of_defects(renewal: Renewal) -> bytes:
    station = heading(renewal.station)
    with for_the_record(renewal.station.language):
        pictures = [
            each | {"caption": picture_title(name)}
            for name, each in renewal.pictures.items()
            if name in renewal.defects
        ]
        context = {
            "renewal": renewal,
            "station": station,
            "facts": identification(station, describe(renewal.vehicle)),
            "defects": [(picture_title(name), note) for name, note in renewal.defects.items()],
            "pictures": pictures,
            "on_paper": True,
        }
        digests = filter(None, (station.logo, *(each["sha256"] for each in pictures)))
        return render_pdf(
            "renewals/notice.html", context, images={each: read_file(renewal.station_id, each) for each in digests}
        )
