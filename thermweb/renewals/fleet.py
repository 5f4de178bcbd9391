"""Long work on many renewals of a job: giving them their logs, submitting them, and signing them.

A batch's state has its `action` and its `items`. Each names a renewal, and gains the `refusal` that it met, if any.
"""

from typing import Any

from calculations.errors import InputError
from thermweb.batches.models import Batch
from thermweb.batches.runner import Steps
from thermweb.common.errors import RefusalError
from thermweb.common.i18n.sentences import refusal
from thermweb.stations.models import Person
from thermweb.stations.records.files import read_file

from . import logs, workflow
from .models import Renewal

KIND = "renewals"


def _take(action: str, item: dict[str, Any], renewal: Renewal, actor: Person) -> None:
    if action == "logs":
        uploads = [(name, read_file(renewal.station_id, sha256)) for sha256, name in item["files"].items()]
        logs.add_logs(renewal=renewal, actor=actor, uploads=uploads)
        logs.ask_the_held_marks(renewal, actor)
        logs.take_out(renewal.job, list(item["files"]))
    elif action == "submit":
        workflow.submit(renewal=renewal, actor=actor)
    else:
        workflow.sign(renewal=renewal, actor=actor, seen=item["seen"], only_clean=True)


def steps(batch: Batch) -> Steps:
    items, actor = batch.state["items"], Person.objects.get(pk=batch.signer_id or 0)
    for done, item in enumerate(items[batch.done :], start=batch.done + 1):
        if renewal := Renewal.objects.filter(job=batch.subject, pk=item["renewal"]).first():
            try:
                _take(batch.state["action"], item, renewal, actor)
            except (RefusalError, InputError) as error:
                item["refusal"] = refusal(error)
        yield done, len(items)
