from typing import Any

from thermweb.dispatch.mailing import send_reminders
from thermweb.stations.mail.outbox import send_waiting
from thermweb.stations.models import Mail

from ...command import DatabaseCommand


class Command(DatabaseCommand):
    help = "Write the day's reminders, and try the mail that is waiting. `serve` does so by itself."

    def handle(self, **options: Any) -> None:
        send_reminders()
        send_waiting()
        if options["verbosity"]:
            self.stdout.write(f"Not yet sent: {Mail.objects.filter(sent_at=None).count()}")
