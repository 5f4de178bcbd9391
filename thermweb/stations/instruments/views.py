"""The register of instruments."""

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from thermweb.common.responses import download, sent

from ..access import Request, fetch, require, requires
from ..models import Calibration, Instrument
from ..records.files import content_of
from ..records.pages import act, edit_page
from ..records.saving import delete_record
from .calibration_form import CalibrationsForm
from .forms import InstrumentForm
from .lists import InstrumentList
from .services import KEEPERS, record_calibrations


def instruments(request: Request) -> HttpResponse:
    return InstrumentList(request).page("stations/instruments/instruments.html", today=timezone.localdate())


@requires(*KEEPERS)
def calibrate(request: Request) -> HttpResponse:
    initial = {key: request.GET.get(key) for key in ("kind", "entries")}
    form = CalibrationsForm(*sent(request), person=request.user, initial=initial)
    if "preview" in request.POST:
        form.full_clean()
        return render(request, "stations/instruments/understood.html", {"form": form, "live": True})
    if saved := form.attempt(lambda: record_calibrations(actor=request.user, **form.cleaned_data)):
        messages.success(request, _("Calibrations saved: %(count)d.") % {"count": len(saved)})
        return redirect("instruments")
    lead = _("Instruments that are not in the register yet are added to it. To correct a certificate, enter it again.")
    context = {"form": form, "title": _("Enter a calibration certificate"), "lead": lead}
    return render(request, "stations/instruments/calibrate.html", context)


def instrument(request: Request, pk: int) -> HttpResponse:
    found = fetch(request.user, Instrument, pk)
    if request.method == "POST":
        require(request.user, *KEEPERS)
    template = "stations/instruments/instrument.html"
    return edit_page(request, InstrumentForm, found, title=found.name, then="instruments", template=template)


def calibration_file(request: Request, pk: int) -> HttpResponse:
    calibration = fetch(request.user, Calibration, pk)
    if calibration.file_id is None:
        raise Http404
    return download(content_of(calibration), calibration.file_name)


@require_POST
@requires(*KEEPERS)
def delete_calibration(request: Request, pk: int) -> HttpResponse:
    calibration = fetch(request.user, Calibration, pk)
    act(request, lambda: delete_record(record=calibration, actor=request.user), _("The calibration is removed."))
    return redirect(calibration.instrument)
