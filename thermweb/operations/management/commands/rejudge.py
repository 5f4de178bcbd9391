from datetime import date
from typing import Any

from django.db import transaction

from reports.evidence import standing
from reports.evidence.basis import reasons_against
from reports.evidence.history import history_of
from reports.models import Document, Outside
from thermweb.batches import runner
from thermweb.batches.register_import.confirming import UNCLEAR
from thermweb.batches.rejudging import KIND, steps
from thermweb.runs.review import rejudging
from thermweb.stations.access import own
from thermweb.stations.models import Station
from thermweb.stations.records.saving import locked
from thermweb.stations.search import in_batches

from ...command import DatabaseCommand


class Command(DatabaseCommand):
    help = "List the reports and certificates in force that this release judges otherwise."

    def handle(self, **options: Any) -> None:
        rows = rejudging.of_reports()
        for station in Station.objects.order_by("pk"):
            for batch in runner.progress_of(runner.resumed(station, KIND), steps(station)):
                if batch.done % 50 == 0:
                    self.stderr.write(f"{batch.done} of {batch.total} judged")
        for row in in_batches(rows.filter(differs=True)):
            self.stdout.write(f"{row.run.report_number} ({row.run.vehicle})")
            for finding in rejudging.judged(row):
                self.stdout.write(f"  {finding.text}")
        self.stdout.write(
            f"{rows.filter(differs=True).count()} of {rows.count()} earlier reports are judged otherwise."
        )
        for station in Station.objects.order_by("pk"):
            self._certificates(station)
            unclear = own(station, Outside).filter(UNCLEAR, document__status=Document.Status.VALID).exclude(mark="")
            for report in unclear.select_related("document", "vehicle"):
                self.stdout.write(
                    f"{report.document} ({report.vehicle}) counts as a pass, but was imported with another result."
                )

    def _certificates(self, station: Station) -> None:
        """Sets the flags that an earlier release did not raise, and names what it should not have issued."""
        for certificate in in_batches(standing.running(station)):
            with transaction.atomic():
                standing.review([locked(certificate)], None)
            history = history_of(certificate.vehicle, as_issued=True)
            for each in map(history.judge, certificate.mark.split()):
                if not each.allowed or (each.valid_until or date.min) < (certificate.valid_until or date.min):
                    self.stdout.write(f"{certificate} ({certificate.vehicle}), {each.mark}: {reasons_against(each)}")
