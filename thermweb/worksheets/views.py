"""The pages of worksheets. Operators write them, and everyone at the station reads them."""

from copy import deepcopy
from typing import Any

from django.contrib import messages
from django.http import Http404, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from calculations import __version__
from thermweb.common.i18n.languages import for_the_record
from thermweb.common.pdf.render import Embedded, render_pdf
from thermweb.common.responses import download, pdf_download
from thermweb.common.stored import as_file
from thermweb.runs.kinds.k_test.sheet import KSheet
from thermweb.runs.models import K_TEST, Run
from thermweb.runs.sheets.compose import sheet_of
from thermweb.stations.access import Request, fetch, own, requires
from thermweb.stations.audit import trail
from thermweb.stations.letterhead import heading
from thermweb.stations.models import Role
from thermweb.stations.records.files import read_file
from thermweb.stations.records.pages import act, edit_page
from thermweb.vehicles.models import Vehicle

from .advice import advice_for
from .design import expected_load
from .forms.base import WorksheetForm
from .forms.condenser import CondenserForm
from .forms.exchanger import ExchangerForm
from .forms.wall import WallForm
from .lists import WorksheetList
from .models import Worksheet
from .outcomes import case_of, outcome, result_of
from .services import adopt_conductivity, delete_worksheet, save_worksheet
from .walls import assumptions

FORMS: dict[str, type[WorksheetForm]] = {"wall": WallForm, "exchanger": ExchangerForm, "condenser": CondenserForm}
MOST_VEHICLES = 300


def _fetch(request: Request, pk: int) -> Worksheet:
    return fetch(request.user, Worksheet.objects.select_related("vehicle"), pk)


def worksheets(request: Request) -> HttpResponse:
    return WorksheetList(request).page("worksheets/list.html")


def _shown(found: Worksheet) -> dict[str, Any]:
    """What the page and the PDF both show."""
    context = outcome(found)
    context["givens"] = list(FORMS[found.kind](instance=found).givens())
    if found.vehicle and found.reads_vehicle and "result" in context:
        context["assumptions"] = assumptions(found.vehicle, context["result"]["parts"])
    return context


def worksheet(request: Request, pk: int) -> HttpResponse:
    found = _fetch(request, pk)
    context = _shown(found) | {"history": trail.history(found)}
    if found.reads_vehicle and request.user.holds(Role.OPERATOR):
        context["drafts"] = Run.objects.filter(vehicle=found.vehicle, kind=K_TEST, status=Run.Status.DRAFT)
    return render(request, "worksheets/worksheet.html", context)


def _form_page(request: Request, found: Worksheet, **context: Any) -> HttpResponse:
    """A form sent with `preview` gets its result back, and nothing is saved."""
    if "preview" in request.POST:
        form = FORMS[found.kind](request.POST, instance=found)
        form.fields["name"].required = False
        return render(
            request, "worksheets/parts/preview.html", {"form": form, "result": form.attempt(lambda: result_of(found))}
        )
    return edit_page(
        request,
        FORMS[found.kind],
        found,
        title=found.get_kind_display(),
        then=Worksheet.get_absolute_url,
        save=lambda form: save_worksheet(worksheet=form.record(), actor=request.user),
        template="worksheets/form.html",
        **outcome(found),
        **context,
    )


@requires(Role.OPERATOR)
def new(request: Request, kind: str) -> HttpResponse:
    """Filled in with an example; or with `?vehicle=`, for that vehicle."""
    if kind not in FORMS:
        raise Http404
    found = Worksheet(station=request.user.station, kind=kind, inputs=deepcopy(dict(FORMS[kind].example)))
    found.name, lead = found.get_kind_display(), _("The figures are an example. Replace them with your own.")
    if kind == Worksheet.Kind.CONDENSER:
        return _form_page(request, found, lead=lead)
    if not (chosen := request.GET.get("vehicle", "")).isdecimal():
        found.inputs |= {"layers": WallForm.example_layers} if kind == Worksheet.Kind.WALL else {}
        return _form_page(request, found, lead=lead, vehicles=own(request.user, Vehicle)[:MOST_VEHICLES])
    found.vehicle = fetch(request.user, Vehicle, chosen)
    lead = ""
    if kind == Worksheet.Kind.EXCHANGER:
        load, lead = expected_load(found.vehicle)
        found.inputs = {name: value for name, value in found.inputs.items() if name != "duty"} | load
    return _form_page(request, found, lead=lead)


@requires(Role.OPERATOR)
def edit(request: Request, pk: int) -> HttpResponse:
    return _form_page(request, _fetch(request, pk))


def _case_file(found: Worksheet) -> bytes:
    return as_file(case_of(found))


def export(request: Request, pk: int, *, printed: bool) -> HttpResponse:
    """The PDF, which has the case file attached, or the case file alone."""
    found = _fetch(request, pk)
    context, name = _shown(found), f"worksheet-{found.pk}"
    if "problem" in context:
        messages.error(request, _("This worksheet has no result yet."))
        return redirect(found)
    if not printed:
        return download(_case_file(found), f"{name}.json", "application/json")
    station = heading(found.station)
    images = {station.logo: read_file(found.station_id, station.logo)} if station.logo else {}
    context |= {"station": station, "today": timezone.localdate(), "software": __version__}
    embedded = [Embedded("case.json", _case_file(found))]
    return pdf_download(render_pdf("print/worksheet.html", context, images=images, embedded=embedded), name)


@require_POST
@requires(Role.OPERATOR)
def adopt(request: Request, pk: int, run_pk: int) -> HttpResponse:
    found, run = _fetch(request, pk), fetch(request.user, Run, run_pk)
    done = _("Methods C and D now use the worksheet's λ, with the worksheet as its justification.")
    act(request, lambda: adopt_conductivity(worksheet=found, run=run, actor=request.user), done)
    return redirect(run)


@require_POST
@requires(Role.OPERATOR)
def delete(request: Request, pk: int) -> HttpResponse:
    found = _fetch(request, pk)
    act(request, lambda: delete_worksheet(worksheet=found, actor=request.user), _("The worksheet is deleted."))
    return redirect("worksheets")


def advice(request: Request, pk: int, *, printed: bool) -> HttpResponse:
    """A test that has no result, or that earns the class which was sought, has none."""
    run = fetch(request.user, Run, pk)
    if not (isinstance(sheet := sheet_of(run), KSheet) and sheet.missed_class):
        raise Http404
    if not printed:
        return render(request, "worksheets/advice.html", advice_for(run, sheet))
    station = heading(run.station)
    with for_the_record(sheet.test.language):
        context = advice_for(run, sheet) | {"station": station, "on_paper": True, "today": timezone.localdate()}
        images = {station.logo: read_file(run.station_id, station.logo)} if station.logo else {}
        return pdf_download(render_pdf("print/advice.html", context, images=images), f"advice-{run.vehicle}")
