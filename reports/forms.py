"""Forms for review decisions, for signing, and for the signing key."""

import uuid
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from thermweb.common.forms.base import Form
from thermweb.common.forms.fields import UploadField
from thermweb.runs.forms import ReasonForm
from thermweb.runs.models import Run
from thermweb.runs.review.workflow import return_run
from thermweb.stations.models import Person
from thermweb.stations.records.forms import SignedForm

from .documents.issuing import approve
from .models import Document


class _Decision(Form):
    """Carries the snapshot that the reviewer saw. The review queue and the admin both use these forms."""

    snapshot = forms.IntegerField(widget=forms.HiddenInput)

    def as_seen(self, run: Run) -> Run:
        run.snapshot_id = self.cleaned_data["snapshot"]
        return run


class ApproveForm(_Decision, SignedForm):
    def decide(self, run: Run, actor: Person) -> Document | None:
        return self.attempt(lambda: approve(run=self.as_seen(run), actor=actor))


class ReturnForm(_Decision):
    comment = forms.CharField(label=_("What has to change"), max_length=2000, widget=forms.Textarea({"rows": 2}))

    def decide(self, run: Run, actor: Person) -> Run | None:
        return self.attempt(
            lambda: return_run(run=self.as_seen(run), actor=actor, comment=self.cleaned_data["comment"])
        )


def review_forms(request: Any, run: Run) -> dict[str, Any]:
    """The two forms for a page that shows both. The one whose button was pressed is bound."""
    seen: dict[str, Any] = {"initial": {"snapshot": run.snapshot_id}}
    approving, returning = (request.POST if name in request.POST else None for name in ("approve", "return"))
    return {
        "approve": ApproveForm(approving, request=request, **seen),
        "send_back": ReturnForm(returning, auto_id="return_%s", **seen),
    }


class IssueForm(SignedForm):
    seen = forms.CharField(widget=forms.HiddenInput)


class WithdrawForm(SignedForm, ReasonForm):
    pass


class AmendForm(Form):
    reason = forms.CharField(label=_("Reason"), max_length=300, widget=forms.Textarea({"rows": 3}))


class DuplicateForm(SignedForm):
    creation_key = forms.UUIDField(widget=forms.HiddenInput, initial=uuid.uuid4)


class KeyForm(SignedForm):
    file = UploadField(label=_("PKCS#12 file"), megabytes=1, accept=".p12,.pfx", required=True)
    key_password = forms.CharField(
        label=_("Its passphrase"), required=False, strip=False, widget=forms.PasswordInput({"autocomplete": "off"})
    )
