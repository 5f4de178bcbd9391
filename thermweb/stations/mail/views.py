"""The page of the station's mail, where what has failed is tried again or discarded."""

from django.conf import settings
from django.contrib import messages
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop
from django.views.decorators.http import require_POST

from thermweb.common.responses import page_of

from ..access import Request, fetch, own, requires
from ..audit import trail
from ..models import KEEPERS, Mail
from . import outbox


@requires(*KEEPERS)
def mail_page(request: Request) -> HttpResponse:
    only_unsent = "unsent" in request.GET
    rows = own(request.user, Mail).filter(**({"sent_at": None} if only_unsent else {}))
    context = {"page": page_of(request, rows), "failing": outbox.failing(request.user).count()}
    return render(request, "stations/mail.html", context | {"has_server": bool(settings.EMAIL_HOST)})


@require_POST
@requires(*KEEPERS)
def retry(request: Request, pk: int) -> HttpResponse:
    if outbox.try_again(fetch(request.user, Mail, pk)):
        messages.success(request, _("The mail is sent."))
    else:
        messages.error(request, _("The mail could still not be sent."))
    return redirect("mail")


@require_POST
@requires(*KEEPERS)
@transaction.atomic
def discard(request: Request, pk: int) -> HttpResponse:
    mail = fetch(request.user, Mail, pk)
    if outbox.failing(request.user).filter(pk=pk).delete()[0]:
        said = {"email": [None, mail.address], "subject": [None, mail.subject]}
        trail.note(actor=request.user, action=gettext_noop("mail discarded"), record=mail.station, changes=said)
    return redirect("mail")
