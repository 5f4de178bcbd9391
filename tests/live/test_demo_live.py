from datetime import timedelta

from django.utils import timezone

from tests.live.feeding import blank_draft, fresh, map_as_proposed
from thermweb.live.boards import standing_of
from thermweb.operations.demo import live
from thermweb.stations.models.station import DEMONSTRATION_KEY, Station


def test_the_simulated_logger_keeps_time_and_begins_again(cast, monkeypatch):
    Station.objects.update(creation_key=DEMONSTRATION_KEY)
    run, begun = blank_draft(cast), timezone.now().replace(second=30)
    monkeypatch.setattr(timezone, "now", lambda: begun)
    live.begin(run, cast.operator)
    map_as_proposed(run)
    for later, hours in ((0, 11), (2, 13), (100, 11)):
        monkeypatch.setattr(timezone, "now", lambda later=later: begun + timedelta(hours=later))
        live.go_on()
        standing = standing_of(fresh(run))
        assert standing.view.last == hours * 3600 and standing.view.progress.forecast and not standing.stopped
