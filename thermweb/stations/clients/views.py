"""The list of the station's clients, and the pages of their contacts."""

from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from ..access import Request, fetch, requires
from ..models import KEEPERS, Client, Contact
from ..records.pages import act, edit_page
from ..records.saving import delete_record
from .forms import ContactForm
from .lists import ClientList


def clients(request: Request) -> HttpResponse:
    return ClientList(request).page("stations/clients.html")


def _contact_page(request: Request, contact: Contact) -> HttpResponse:
    title, back = _("A contact at %(client)s") % {"client": contact.client}, contact.client.get_absolute_url()
    return edit_page(request, ContactForm, contact, title=title, then=back, back=back)


@requires(*KEEPERS)
def new_contact(request: Request, pk: int) -> HttpResponse:
    return _contact_page(request, Contact(station=request.user.station, client=fetch(request.user, Client, pk)))


@requires(*KEEPERS)
def contact(request: Request, pk: int) -> HttpResponse:
    return _contact_page(request, fetch(request.user, Contact, pk))


@require_POST
@requires(*KEEPERS)
def delete_contact(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Contact, pk)
    act(request, lambda: delete_record(record=found, actor=request.user), _("The contact is removed."))
    return redirect(found.client)
