"""A test's photographs and drawings."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from thermweb.common.responses import sent
from thermweb.stations.access import Request, requires
from thermweb.stations.models import Role

from .. import drafts
from ..forms import PictureForm
from ..models import RunFile
from ..selectors import fetch_draft
from .path import onward, step_if_unchanged


@requires(Role.OPERATOR)
def pictures(request: Request, pk: int) -> HttpResponse:
    run, form = fetch_draft(request, pk), PictureForm(*sent(request))
    if step := step_if_unchanged(request, run, form):
        return redirect(step)

    def attach() -> list[RunFile]:
        uploads = [(upload.name, upload.read()) for upload in form.cleaned_data["picture"]]
        return drafts.attach_pictures(
            run=run, actor=request.user, uploads=uploads, caption=form.cleaned_data["caption"]
        )

    if attached := form.attempt(attach):
        several = ngettext("%(count)d picture is attached.", "%(count)d pictures are attached.", len(attached)) % {
            "count": len(attached)
        }
        messages.success(request, several if len(attached) > 1 else _("The picture is attached."))
        return redirect(onward(request, run, "run-pictures"))
    return render(request, "runs/pictures.html", {"run": run, "form": form, "step": "result", "step_form": "form"})
