"""One renewal on one page: for its inspector to submit, and for its reviewer and its issuer to sign."""

from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.http import require_POST

from calculations.errors import InputError
from reports.certification import outside
from reports.certification.statement import marks_as_printed
from reports.documents.items import recorded
from reports.forms import IssueForm
from reports.models import Inspection
from thermweb.common.errors import RefusalError
from thermweb.common.forms.base import Form
from thermweb.common.forms.images import media_type
from thermweb.common.i18n.sentences import refusal
from thermweb.common.responses import pdf_download
from thermweb.runs.forms import SubmitForm
from thermweb.runs.kinds.base import kind_named
from thermweb.runs.sheets.compose import sheet_of
from thermweb.stations.access import Request, fetch, require, requires
from thermweb.stations.audit import trail
from thermweb.stations.letterhead import heading
from thermweb.stations.models import Role
from thermweb.stations.records.files import read_file
from thermweb.stations.records.pages import act, decided
from thermweb.stations.rules.edition import edition_of

from .. import jobs, logs, workflow
from ..assessment import DOUBTS, Assessment, assess, noted
from ..models import Renewal
from ..notice import notice_of_defects
from ..visit import PAPERS


class ReturnForm(Form):
    comment = forms.CharField(
        label=gettext_lazy("What has to change"), max_length=2000, widget=forms.Textarea({"rows": 2})
    )


def _pressed(request: Request, button: str) -> Any:
    return request.POST if button in request.POST else None


def _submitted(request: Request, found: Assessment, asked: dict[int, SubmitForm]) -> bool:
    if not all([form.is_valid() for form in asked.values()]):  # noqa: C419
        return False
    word = {pk: form.word for pk, form in asked.items()}
    done = _("The renewal is submitted for review.")
    return act(request, lambda: workflow.submit(renewal=found.renewal, actor=request.user, word=word), done)


def _decided(request: Request, renewal: Renewal, sign: IssueForm, send_back: ReturnForm) -> bool:
    person = request.user
    if signed := sign.attempt(lambda: workflow.sign(renewal=renewal, actor=person, seen=sign.cleaned_data["seen"])):
        issued = signed.state in Renewal.DONE
        decided(
            request,
            _("The renewal is signed.") if issued else _("Its reports are signed. Its certificate awaits an issuer."),
        )
        return True
    if send_back.attempt(lambda: workflow.send_back(renewal=renewal, actor=person, **send_back.cleaned_data)):
        decided(request, _("The renewal is returned to its inspector."))
        return True
    return "recall" in request.POST and act(request, lambda: workflow.send_back(renewal=renewal, actor=person))


def _shown(found: Assessment) -> dict[str, Any]:
    renewal, earlier = found.renewal, found.renewal.earlier
    parts = [(workflow.picture_title(name), renewal.parts.get(name)) for name in Inspection.STATES]
    drafts = (earlier, renewal.inspection, renewal.certificate)
    documents = [each.document for each in drafts if each and each.document]
    documents += [each.run.report for each in found.checks if each.run and each.run.report_number]
    kind: Any = kind_named("in_service")
    return {
        "parts": parts,
        "pictures": [(name, workflow.picture_title(name)) for name in renewal.pictures],
        "papers": [(name, PAPERS[name]) for name in renewal.papers],
        "earlier_facts": recorded(outside.content_of(earlier, heading(renewal.station))) if earlier else [],
        "checks": [
            (each, each.sheet and kind.figures(each.sheet), each.sheet and kind.charts(each.sheet))
            for each in found.checks
        ],
        "doubts": [DOUBTS[code] for code in found.doubts] if renewal.state == Renewal.State.SUBMITTED else [],
        "documents": documents,
        "printed": marks_as_printed(found.history, found.marks, edition_of(renewal.station)),
        "provisional_months": edition_of(renewal.station).rules.provisional_months,
        "history": trail.history(renewal),
    }


def renewal(request: Request, pk: int) -> HttpResponse:
    person, record = request.user, fetch(request.user, Renewal, pk)
    if request.method == "POST":
        require(person, Role.OPERATOR, Role.REVIEWER, Role.ISSUER)
    found = assess(record) if record.state in Renewal.DONE else noted(assess(record))
    drafts = [each.run for each in found.checks if each.run and each.run.is_draft and each.counts and not each.obstacle]
    asked = {run.pk: SubmitForm(_pressed(request, "submit"), sheet=sheet_of(run), prefix=str(run.pk)) for run in drafts}
    sign = IssueForm(_pressed(request, "sign"), request=request, initial={"seen": found.fingerprint})
    send_back = ReturnForm(_pressed(request, "return"))
    if ("submit" in request.POST and _submitted(request, found, asked)) or _decided(request, record, sign, send_back):
        return redirect(record)
    if sign.non_field_errors():  # once told of a change, the signer may sign it as it is now
        sign.data = {**sign.data.dict(), "seen": found.fingerprint}  # type: ignore[attr-defined]
    context = {
        "renewal": record,
        "found": found,
        "missing": [each for each in found.holdups if each.code != "answers"],
        "asked": asked.values(),
        "may_edit": record.is_open and person.holds(Role.OPERATOR),
        "may_recall": record.state == Renewal.State.SUBMITTED and person.pk == record.inspector_id,
        "sign": sign if workflow.may_sign(person, record) else None,
        "send_back": send_back,
    }
    return render(request, "renewals/renewal.html", context | _shown(found))


@require_POST
@requires(Role.OPERATOR)
def add_logs(request: Request, pk: int) -> HttpResponse:
    """With no file, it opens the check, for figures or a finding to be typed."""
    record, person = fetch(request.user, Renewal, pk), request.user
    uploads = [(each.name or "log", each.read()) for each in request.FILES.getlist("logs")]
    options: dict[str, Any] = {"renewal": record, "actor": person, "key": request.POST.get("appliance", "")}
    try:
        if not uploads:
            return redirect("run-test", logs.check_of(**options).pk)
        logs.add_logs(uploads=uploads, anew="anew" in request.POST, **options)
        logs.ask_the_held_marks(record, person)
    except (RefusalError, InputError) as error:
        messages.error(request, refusal(error))
    return redirect(record)


@require_POST
@requires(Role.OPERATOR)
def remove(request: Request, pk: int) -> HttpResponse:
    record = fetch(request.user, Renewal, pk)
    gone = act(request, lambda: jobs.remove_vehicle(renewal=record, actor=request.user), _("It is taken off the job."))
    return redirect(record.job if gone else record)


def notice(request: Request, pk: int) -> HttpResponse:
    record = fetch(request.user, Renewal, pk)
    return pdf_download(notice_of_defects(record), f"defects-{record}")


def file(request: Request, pk: int, name: str) -> HttpResponse:
    record = fetch(request.user, Renewal, pk)
    if not (attached := (record.pictures | record.papers).get(name)):
        raise Http404
    content = read_file(record.station_id, attached["sha256"])
    return pdf_download(content, name) if name in record.papers else HttpResponse(content, media_type(content))
