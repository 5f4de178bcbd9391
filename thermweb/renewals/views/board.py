"""The jobs, and a job's board with what is done to many of its vehicles at once."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from datetime import timedelta
from functools import partial
from typing import Any

from django import forms
from django.conf import settings
from django.contrib import messages
from django.db.models import Count, Q, QuerySet
from django.http import HttpResponse, HttpResponseBase, StreamingHttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from reports.certification import authority
from reports.documents.archive import File, files_of, zip_download
from reports.evidence.due import USUAL_MONTHS, Calendar, months_after, unconfirmed, vehicles_of
from reports.models import Certificate, Document, Outside
from thermweb.batches import pages, runner
from thermweb.common.errors import RefusalError
from thermweb.common.forms.base import Form, Section
from thermweb.common.forms.fields import SuggestInput
from thermweb.common.forms.uploads import UploadsField
from thermweb.common.responses import file_name, page_of, sent
from thermweb.stations.access import Request, fetch, own, require, requires
from thermweb.stations.clients.names import client_called
from thermweb.stations.models import Client, Person, Role
from thermweb.stations.records.forms import RecordForm, SignedForm
from thermweb.stations.records.pages import edit_page
from thermweb.stations.search import among, scanned
from thermweb.vehicles.models import Vehicle
from thermweb.vehicles.services import client_named

from .. import fleet, logs, workflow
from ..assessment import DOUBTS, HOLDUPS, assess, noted
from ..due_list import DueList
from ..jobs import documents_of, start_job
from ..models import Job, Renewal

State = Renewal.State
WORKERS = (Role.OPERATOR, Role.REVIEWER, Role.ISSUER)


class JobForm(RecordForm):
    owner = forms.CharField(label=gettext_lazy("Client"), max_length=200, widget=SuggestInput("clients"))
    which = forms.ChoiceField(
        label=gettext_lazy("Its vehicles"),
        choices={
            "due": gettext_lazy("Those whose certificate ends within six months, or that have none"),
            "all": gettext_lazy("All of them"),
            "none": gettext_lazy("None yet. They are added in the yard"),
        },
        initial="due",
        widget=forms.RadioSelect,
    )

    layout = [Section("", ["owner", "place", "order_reference", "which"])]

    class Meta(RecordForm.Meta):
        model = Job
        fields = ["place", "order_reference"]

    def __init__(self, *args: Any, listed: DueList, **options: Any) -> None:
        super().__init__(*args, **options)
        clients, asked = own(self.instance, Client), listed.data.get("client", "")
        meant = list(scanned(clients, asked, "name")) if asked else []
        self.listed = listed
        self.initial["owner"] = str(self.instance.client or (meant[0] if len(meant) == 1 else asked))
        if "listed" in listed.data:
            which: Any = self.fields["which"]
            which.choices, which.initial = (
                [("listed", _("Those on the list of what falls due")), *which.choices],
                "listed",
            )
        self.suggestions = {"clients": clients.order_by("-pk").values_list("name", flat=True)[:500]}

    def _vehicles(self, client: Client) -> QuerySet[Vehicle]:
        rows, which = Vehicle.objects.of_client(client).order_by("pk"), self.cleaned_data["which"]
        if which == "listed":
            return rows.filter(pk__in=vehicles_of(Document.objects.filter(pk__in=among(self.listed.ids()))))
        if which != "due":
            return rows if which == "all" else rows.none()
        calendar = Calendar(client, Document.objects.of_any(rows.values("pk")))
        later = months_after(calendar.today, USUAL_MONTHS)
        lasting = calendar.rows(calendar.ids(later + timedelta(days=1), None))
        certified = [each.vehicle.pk for each in lasting if each.document.certifies]
        recorded = own(client, Outside).filter(ends_on__gt=later, document=None).values("vehicle")
        return rows.exclude(Q(pk__in=among(certified)) | Q(pk__in=recorded))

    def clean(self) -> dict[str, Any]:
        data = super().clean() or {}
        if data.get("which") == "listed" and data.get("owner"):
            client = client_called(self.instance.station_id, data["owner"])
            if not (client and self._vehicles(client).exists()):
                self.add_error("owner", _("No client of just this name has a vehicle on that list."))
        return data

    def store(self, actor: Person) -> Job:
        job, name = self.record(), self.cleaned_data["owner"]
        job.client = client_called(actor.station_id, name) or client_named(name=name, actor=actor)
        return start_job(job=job, vehicles=self._vehicles(job.client), actor=actor)


class DropForm(Form):
    logs = UploadsField(label=gettext_lazy("The loggers' files"), megabytes=200, required=True, keep=False)


def jobs(request: Request) -> HttpResponse:
    rows = own(request.user, Job)
    counted = rows.select_related("client").annotate(
        vehicles=Count("renewals"), done=Count("renewals", filter=Q(renewals__state__in=Renewal.DONE))
    )
    return render(request, "renewals/jobs.html", {"page": page_of(request, rows, counted)})


@requires(Role.OPERATOR)
def new_job(request: Request) -> HttpResponse:
    """`client` is an id, or a name where the address has the filters of the list of what falls due."""
    asked = "" if "listed" in request.GET else request.GET.get("client", "")[:9]
    job = Job(
        station=request.user.station, client=fetch(request.user, Client, int(asked)) if asked.isdecimal() else None
    )
    title, save = _("Renew a fleet"), lambda form: form.store(request.user)
    form_class: Any = partial(JobForm, listed=DueList(request))
    return edit_page(
        request, form_class, job, title=title, then=Job.get_absolute_url, save=save, button=_("Start the job")
    )


def _is_signable(person: Person, renewal: Renewal) -> bool:
    """As far as the board can tell. Signing checks it all."""
    if renewal.state == State.REVIEWED:
        return workflow.may_issue(person)
    clean = renewal.state == State.SUBMITTED and not (renewal.doubts or renewal.holdups)
    return clean and person.holds(Role.REVIEWER) and person.pk != renewal.inspector_id


def _begin(request: Request, job: Job, action: str, items: list[dict[str, Any]]) -> HttpResponse:
    if not items:
        messages.info(request, _("No vehicle is ready for that."))
        return redirect(job)
    batch = pages.begin_signing(request, fleet.KIND, job.pk, {"action": action, "items": items}, len(items))
    if settings.WORK_IN_BACKGROUND:
        runner.in_background(batch, fleet.steps)
    return redirect("job-progress", job.pk)


def job(request: Request, pk: int) -> HttpResponse:
    person, found = request.user, fetch(request.user, Job, pk)
    if request.method == "POST":
        require(person, *WORKERS)
    renewals = list(
        found.renewals.select_related("vehicle", "certificate__document", "certificate__answer__document", "earlier")
    )
    if person.station.confirmed_rules:  # which may have freed some
        renewals = [noted(assess(each)).renewal if "unconfirmed" in each.holdups else each for each in renewals]
    ready = [each for each in renewals if each.is_open and not each.holdups]
    sign = SignedForm(request.POST if "sign" in request.POST else None, request=request)
    if "submit" in request.POST:
        require(person, Role.OPERATOR)
        return _begin(request, found, "submit", [{"renewal": each.pk} for each in ready])
    if sign.is_valid():
        ticked = dict(each.partition(" ")[::2] for each in request.POST.getlist("ticked"))
        items = [{"renewal": each.pk, "seen": ticked[str(each.pk)]} for each in renewals if str(each.pk) in ticked]
        return _begin(request, found, "sign", items)
    if "sent" in request.POST:
        for each in renewals:
            workflow.mark_sent(renewal=each, actor=person)
        return redirect(found)
    counts, batch = Counter(each.state for each in renewals), pages.signing(request, fleet.KIND, pk)
    rows = [
        (
            each,
            _is_signable(person, each),
            [HOLDUPS[code] for code in each.holdups],
            [DOUBTS[code] for code in each.doubts],
        )
        for each in renewals
    ]
    context = {
        "job": found,
        "rows": rows,
        "counts": [(state.label, counts[state]) for state in State if counts[state]],
        "ready": len(ready),
        "signed": counts[State.SIGNED],
        "has_documents": counts[State.SIGNED] + counts[State.SENT],
        "sign": sign if any(signable for _each, signable, *_rest in rows) else None,
        "for_the_authority": counts[State.REVIEWED] and not person.station.issues_certificates,
        "at_work": batch and not batch.finished,
    }
    return render(request, "renewals/job.html", context)


@requires(Role.OPERATOR)
def sort_logs(request: Request, pk: int) -> HttpResponse:
    """A day's files are dropped in together, and each is proposed for a vehicle."""
    found = fetch(request.user, Job, pk)
    renewals = [each for each in found.renewals.select_related("vehicle") if each.is_open]
    if "assign" in request.POST:
        files: dict[str, dict[str, str]] = defaultdict(dict)
        for each in found.inbox:
            files[request.POST.get(each["sha256"], "")][each["sha256"]] = each["name"]
        logs.take_out(found, list(files["discard"]))
        items = [{"renewal": each.pk, "files": files[str(each.pk)]} for each in renewals if files[str(each.pk)]]
        return _begin(request, found, "logs", items)
    form = DropForm(*sent(request))
    if form.is_valid():
        logs.drop_in(
            job=found, actor=request.user, uploads=[(each.name, each.read()) for each in form.cleaned_data["logs"]]
        )
        return redirect("job-logs", pk)
    proposed = [(each, logs.proposed_for(each, renewals)) for each in found.inbox]
    return render(
        request, "renewals/logs.html", {"job": found, "form": form, "proposed": proposed, "renewals": renewals}
    )


@requires(*WORKERS)
def progress(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Job, pk)
    if not (batch := pages.signing(request, fleet.KIND, pk)):
        return pages.leave_for(request, found.get_absolute_url())
    if settings.WORK_IN_BACKGROUND:
        runner.in_background(batch, fleet.steps)
        context: dict[str, Any] = {"batch": batch, "password_form": None, "in_background": True}
    else:
        context = pages.go_on(request, batch, fleet.steps(batch))
    if not batch.finished:
        return render(request, "renewals/progress.html", context | {"job": found, "action": request.path})
    refused = {item["renewal"]: item["refusal"] for item in batch.state["items"] if "refusal" in item}
    messages.success(
        request, _("Done: %(done)s of %(total)s.") % {"done": batch.total - len(refused), "total": batch.total}
    )
    for each in found.renewals.filter(pk__in=list(refused)[:10]).select_related("vehicle"):
        messages.error(request, f"{each}: {refused[each.pk]}")
    batch.delete()
    return pages.leave_for(request, reverse("job", args=[pk]))


def files(request: Request, pk: int) -> StreamingHttpResponse:
    return zip_download(files_of(documents_of(fetch(request.user, Job, pk)), with_plates=True), f"job-{pk}")


def _for_the_authority(job: Job) -> QuerySet[Certificate]:
    waiting = job.renewals.filter(state=State.REVIEWED, station__issues_certificates=False)
    return own(job, Certificate).filter(pk__in=waiting.values("certificate"), answer=None).order_by("pk")


def _applications(job: Job) -> Iterator[File]:
    for draft in _for_the_authority(job):
        name = file_name(f"draft-{draft.pk} {draft.vehicle}")
        try:
            yield f"{name}.pdf", authority.application(draft)
        except RefusalError as error:
            yield f"{name} left out.txt", str(error).encode()


@requires(*WORKERS)
def drafts(request: Request, pk: int) -> HttpResponseBase:
    """Those for the competent authority: as a zip, or to record that they were sent today."""
    found = fetch(request.user, Job, pk)
    if request.method != "POST":
        return zip_download(_applications(found), f"job-{pk}-drafts")
    for draft in _for_the_authority(found).filter(Q(sent_on=None) | ~Q(refused_with="")):
        try:
            authority.record_sending(draft=draft, day=timezone.localdate(), actor=request.user)
        except RefusalError as error:
            messages.error(request, f"{draft.vehicle}: {error}")
    return redirect(found)


def due(request: Request) -> HttpResponse:
    return DueList(request).page("renewals/due.html", unconfirmed=unconfirmed(request.user).count())
