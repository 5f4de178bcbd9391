"""`python stalling.py ENTRY FLAG VERB…` is the `thermweb` command, but for a stall in the middle of a transaction.

Once it has written an audit entry that begins with ENTRY, such as "approved test", it makes the file FLAG and waits
to be killed. That entry is among the last things that the transaction writes.
"""

import sys
import time
from pathlib import Path

from django.db.models.signals import post_save

from thermweb.cli.main import main


def stall(sender, instance, **details):
    if sender.__name__ == "AuditEntry" and f"{instance.action} {instance.record}".startswith(sys.argv[1]):
        Path(sys.argv[2]).touch()
        time.sleep(300)


if __name__ == "__main__":
    post_save.connect(stall)
    sys.exit(main(sys.argv[3:]))
