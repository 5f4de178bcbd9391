"""A check from small loggers, through the pages. Every log is simulated."""

from dataclasses import replace
from datetime import date

import numpy as np
import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from tests.appliance_runs import started
from tests.calculations.test_yard import (
    CONDENSER,
    FRONT,
    MIDDLE,
    QUICK,
    REAR,
    SIDE,
    SLOW,
    changed,
    pulled_down,
    stuck_from,
)
from tests.cast import signed_in
from tests.forms import send, words
from tests.runs.test_appliances import found, reported
from thermweb.runs.logs import services
from thermweb.runs.models import Rejudgement, Snapshot
from thermweb.runs.review import rejudging
from thermweb.runs.sheets.compose import sheet_of
from thermweb.stations.models import Instrument


@pytest.fixture
def browser(cast):
    return signed_in(cast.operator)


@pytest.fixture
def upload(cast, browser):
    """A new check with these loggers' files, and the address of the page that follows."""
    vehicle = cast.vehicle(built_on=date(2018, 5, 1))
    unit = cast.appliance(vehicle)

    def new(check):
        run = started(cast, vehicle, "in_service", appliance=str(unit.pk), mark="FRC")
        files = [SimpleUploadedFile(name, content) for name, content in check.files.items()]
        address = send(browser, reverse("run-test", args=[run.pk]), logs=files).url
        run.refresh_from_db()
        return run, address

    return new


def confirmed(browser, run, address, **typed):
    page = send(browser, address, follow=True, **typed)
    run.refresh_from_db()
    return page


def used(run, key):
    return {name: use.get(key) for name, use in run.mapping.items()}


@pytest.mark.real_pdf
def test_from_four_files_to_a_report_with_nothing_typed(cast, browser, upload):
    run, columns = upload(pulled_down(QUICK))
    assert "Each sensor, °C" in words(browser.get(columns))
    page = words(confirmed(browser, run, columns))
    assert used(run, "role") == {FRONT: "inside", REAR: "inside", SIDE: "outside", CONDENSER: "outside"}
    assert "Class earned FRC every condition is met" in page and "07:30 (found from the readings)" in page
    report, text = reported(cast, run)
    assert report.mark == "FRC" and "#101" in text and "(found from the readings)" in text


@pytest.mark.parametrize("style", [0, 2])
def test_the_next_trailer_inherits_no_roles_and_no_instruments(cast, browser, upload, style):
    """With serial numbers and without, its files come in another order, from another set of loggers."""
    own = Instrument.objects.create(station=cast.station, name="Blue")
    first = replace(pulled_down(QUICK), style=style)
    confirmed(browser, *upload(first), instrument_0=own.pk)
    others = [replace(each, serial=each.serial + 100) for each in pulled_down(QUICK + 1).loggers[::-1]]
    run, columns = upload(replace(first, loggers=others))
    assert not run.mapped
    assert "Class earned FRC" in words(confirmed(browser, run, columns))
    assert list(used(run, "role").values()) == ["outside", "outside", "inside", "inside"]
    assert not any(used(run, "instrument").values())


def test_a_logger_is_linked_by_its_serial_number_wherever_it_hangs(cast, browser, upload):
    known = Instrument.objects.create(station=cast.station, name="Red", serial_number="000-101")
    chosen = Instrument.objects.create(station=cast.station, name="Blue")
    check = pulled_down(QUICK)
    run, columns = upload(check)
    assert "these loggers: 100, 102, 103" in words(browser.get(columns))
    assert "another serial number" in words(send(browser, columns, instrument_0=known.pk))
    assert "for two loggers" in words(send(browser, columns, instrument_0=chosen.pk, instrument_2=chosen.pk))
    confirmed(browser, run, columns, instrument_0=chosen.pk)
    swapped = [replace(each, serial=serial) for each, serial in zip(check.loggers, (103, 102, 101, 100), strict=True)]
    run, columns = upload(replace(check, loggers=swapped))
    confirmed(browser, run, columns)
    assert run.mapping[FRONT] == {"role": "outside", "instrument": chosen.pk}
    assert run.mapping[REAR] == {"role": "outside", "instrument": known.pk}


def test_a_file_that_takes_another_place_does_not_take_its_instrument(cast, browser, upload):
    own = Instrument.objects.create(station=cast.station, name="Blue")
    run, columns = upload(replace(pulled_down(QUICK, middle=True), style=2))
    confirmed(browser, run, columns, instrument_0=own.pk)
    services.remove_log(log=run.logs[0], actor=cast.operator)
    confirmed(browser, run, columns)
    assert used(run, "role").keys() and not any(used(run, "instrument").values())


def test_the_start_and_the_end_are_dragged_or_typed_and_found_again(browser, upload):
    run, columns = upload(pulled_down(QUICK))
    placing = confirmed(browser, run, columns).context["sheet"].result.placing
    form = {"url": run.get_absolute_url(), "action": reverse("run-span", args=[run.pk])}

    def moved(**typed):
        return send(browser, **form, follow=True, **typed).context["sheet"].result.placing

    dragged = moved(dragged_start=str(round(placing.start)), dragged_end="24000")
    assert (dragged.start, dragged.end, dragged.found) == (placing.start, 24000, ["start"])
    assert moved(start="7:28").start == 88 * 60
    assert "after the start" in words(send(browser, **form, end="7:00"))
    assert moved(find="") == placing


@pytest.mark.real_pdf
@pytest.mark.parametrize(
    ("took", "answer", "findings"), [(QUICK, "It broke", [("FRC", True)]), (QUICK, "", []), (SLOW, None, [])]
)
def test_a_doubt_needs_an_answer_which_is_printed_and_recomputed(cast, browser, upload, took, answer, findings):
    run, columns = upload(changed(pulled_down(took, middle=True), 4, stuck_from(130)))
    page = confirmed(browser, run, columns)
    assert f"{MIDDLE} has no readings that count" in words(page)
    assert ("answer_0" in page.context["submit_form"].fields) == (answer is not None)
    typed = {"answer_0": answer} if answer else {}
    send(browser, run.get_absolute_url(), action=reverse("submit", args=[run.pk]), **typed)
    assert found(run) == findings
    report, text = reported(cast, run)
    assert (bool(report.mark), "It broke" in text, "not decided" in text) == (bool(answer), bool(answer), not answer)


def test_an_earlier_pass_that_the_readings_do_not_prove_is_listed(cast, browser, upload):
    run, columns = upload(changed(pulled_down(QUICK, middle=True), 4, stuck_from(200)))
    confirmed(browser, run, columns)
    cast.submitted(run)
    run.refresh_from_db()
    data = sheet_of(run).data()
    data["result"] |= {"conclusive": True, "notes": [], "doubts": []}
    then = Snapshot.objects.create(run=run, data=data, sha256="")
    [finding] = rejudging.judged(Rejudgement.objects.create(run=run, snapshot=then))
    assert "“not decided”, not “passed”" in finding.text and "sits at one value" in finding.text


def test_loggers_that_run_on_for_weeks_do_not_move_the_day_of_the_test(browser, upload):
    check = pulled_down(QUICK)
    for each in check.loggers:
        later = np.arange(530, 20 * 1440, 10)
        each.minutes, each.values = np.append(each.minutes, later), np.append(each.values, 24 + np.sin(later / 200))
    run, columns = upload(check)
    sheet = confirmed(browser, run, columns).context["sheet"]
    assert (sheet.earned, run.tested_on) == ("FRC", date(2026, 6, 16))
    assert sheet.span[1] < 24 * 3600


def test_two_sensors_cannot_share_a_serial_number(cast, browser):
    Instrument.objects.create(station=cast.station, name="Red", serial_number="000-101")
    blue = Instrument.objects.create(station=cast.station, name="Blue")
    page = send(browser, reverse("instrument", args=[blue.pk]), serial_number="101")
    assert "Red has this serial number already" in words(page)
