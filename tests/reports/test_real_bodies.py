"""Features and arithmetic from the form to the report, advice to a builder, and the station's choices for reports."""

from datetime import date, timedelta
from io import BytesIO

import pytest
from django.urls import reverse
from pyhanko.pdf_utils.reader import PdfFileReader

from calculations.body import Body
from calculations.errors import InputError
from calculations.schema import parse
from calculations.simulation import simulated_csv
from calculations.text import Note
from reports.signatures.recomputing import attachments, recompute
from tests.api.caller import Caller
from tests.cast import BOX, pdf_text, signed_in
from tests.forms import errors, form_on, send, words
from tests.renewals.visits import signed, submitted
from thermweb.common.errors import RefusalError
from thermweb.runs.sheets.calibrations import EXPIRED
from thermweb.runs.sheets.compose import sheet_of
from thermweb.runs.sheets.remarks import on_flags
from thermweb.stations.instruments.services import Entry, record_calibrations
from thermweb.stations.records.files import content_of
from thermweb.vehicles.models import Vehicle

pytestmark = pytest.mark.real_pdf
ARCH = {"length": "0,9", "width": "0.5 - 0.2", "height": "0.39 0.41", "count": "2", "surface": "inside"}
LAYERS = [{"material": name, "thickness": metres} for name, metres in (("GRP", 0.002), ("PU", 0.06), ("GRP", 0.002))]


def set_up(cast, **values):
    type(cast.station).objects.filter(pk=cast.station.pk).update(**values)
    for each in (cast.station, cast.operator.station, cast.reviewer.station, cast.issuer.station):
        each.refresh_from_db()


def pages(pdf):
    return PdfFileReader(BytesIO(pdf)).root["/Pages"]["/Count"]


def test_a_feature_and_arithmetic_go_from_the_form_to_the_report(cast):
    vehicle, client = cast.vehicle(), signed_in(cast.operator)
    url, typed = (
        reverse("dimensions", args=[vehicle.pk]),
        {f"feature_wheel_arch-{key}": each for key, each in ARCH.items()},
    )
    wide = errors(send(client, url, typed | {"feature_wheel_arch-width": "3"}))
    assert wide["feature_wheel_arch"].startswith("Row 1, Width w: is 3 m, and at most")
    assert "A slash divides" in errors(send(client, url, inside_width="2.45/2.46"))["inside_width"]
    length = BOX["inside"]["length"]
    send(client, url, typed, inside_length=f"{length + 1} − 2 × 0,5", side_wall_thickness="(2600 - 2460) / 2")
    vehicle.refresh_from_db()
    before = vehicle.body
    assert send(client, url).status_code == 302
    vehicle.refresh_from_db()
    pdf = content_of(cast.report(cast.draft(vehicle)))
    text = pdf_text(pdf)
    assert vehicle.body == before and all(each.agrees for each in recompute(pdf).figures)
    for printed in (
        f"{length + 1} − 2 × 0.5 = {length:g}",
        "((2600 - 2460) / 2) / 1000 = 0.07",
        "F1. Wheel arch 2 × (2 × w × z) = 2 × (2 × 0.300 × 0.400) 0.480",
        "Wheel arch F1, height: repeated measurements",
    ):
        assert printed in text


def test_advice_to_the_builder(cast):
    walls = dict.fromkeys(("roof", "floor", "sides"), LAYERS) | {"doors": [{"material": "XPS", "thickness": 0.04}]}
    for number, power in enumerate((800.0, 900.0, 1400.0)):
        cast.report(cast.draft(cast.vehicle(registration=f"B-{number}", body_type="T"), power=power))
    run = cast.logged(
        cast.vehicle(walls=walls, body_type="T"), simulated_csv(conductance=50.0, interval=900), class_sought="IR"
    )
    client, result = signed_in(cast.reader), sheet_of(run).result
    assert "The body misses class IR. Advice to the builder" in words(client.get(run.get_absolute_url()))
    too_many = result.balance.power - 0.4 * result.mean_area * result.balance.temperature_difference
    page, pdf = words(client.get(f"/tests/{run.pk}/advice/")), client.get(f"/tests/{run.pk}/advice.pdf").getvalue()
    for text in (page, pdf_text(pdf)):
        assert f"It loses {too_many:.1f} W too many" in text and "Tests with a lower K: 2 of 3" in text
        assert " Doors " in text and "mm of PU (λ = 0.024 W/m·K)" in text and "W unexplained" in text
    assert pages(pdf) == 1 and "Advice, and no test report" in pdf_text(pdf)
    assert client.get(f"/tests/{cast.draft(power=1250.0, class_sought='IN').pk}/advice/").status_code == 404


def test_every_kind_of_report_has_what_an_assessor_asks(cast):
    set_up(cast, standing_text="Copy it <whole> only.")
    renewal, received = signed(cast, submitted(cast)), date.today() - timedelta(3)
    k_report = cast.report(cast.draft(place="Hall 2", received_on=received))
    for report, place, day in (
        (k_report, "Hall 2", received),
        (renewal.checks[0].report, "The yard", date.today()),
        (renewal.inspection.document, "The yard", date.today()),
    ):
        text = pdf_text(content_of(report)).replace(":", "")
        assert all(each in text for each in (place, f"Received on {day}", "relate only to", "Copy it <whole> only."))
    assert "0.361 ± 0.0" in pdf_text(content_of(k_report)) and "–, " not in pdf_text(
        content_of(renewal.certificate.document)
    )
    with pytest.raises(RefusalError, match="received is after"):
        cast.submitted(cast.draft(tested_on=received, received_on=date.today()))


def test_the_direct_method_is_offered_only_where_it_is_turned_on_or_in_use(cast):
    run, client = cast.draft(), signed_in(cast.operator)

    def offered():
        client.post(reverse("choose-method", args=[run.pk]), {"method": "D"})
        run.refresh_from_db()
        return run.method == "D", "direct; a proposal" in words(client.get(run.get_absolute_url()))

    assert offered() == (False, False) and "a proposal" not in pdf_text(content_of(cast.report()))
    for on in (True, False):
        set_up(cast, offers_direct_method=on)
        assert offered() == (True, True)


def test_a_short_report_has_its_full_annex_attached(cast):
    set_up(cast, short_reports=True)
    pdf = content_of(cast.report(cast.logged()))
    text, annex = pdf_text(pdf), pdf_text(attachments(pdf)["annex.pdf"])
    assert pages(pdf) <= 5 and all(each in text for each in ("Model 1 A", "Model 2 A", "Working", "Ti and Te, °C"))
    assert all(each in annex and each not in text for each in ("Uncertainty budget", "Each inside sensor"))


def test_a_report_has_one_clock_and_names_it(cast):
    set_up(cast, time_zone="Europe/Paris")
    run = cast.logged()
    run.logs[0].__class__.objects.update(options={"time_zone": "Asia/Tokyo"})
    first = sheet_of(run := type(run).objects.get(pk=run.pk)).result.log.clock.moment(0)
    run.doors_closed_at = first - timedelta(hours=1)
    assert sheet_of(run).test.doors_closed == f"{run.doors_closed_at:%Y-%m-%d %H:%M}"
    assert "Times are by: the logger's clock, Asia/Tokyo" in pdf_text(content_of(cast.report(run)))


def test_one_remark_about_many_sensors_is_printed_once(cast):
    flags = [
        Note(EXPIRED, {"name": name, "date": day})
        for name, day in (("A", "2026-01-31"), ("B", "2025-01-31"), ("C", "2026-01-31"))
    ]
    assert [each.text[:24] for each in on_flags(sheet_of(cast.draft()).but(flags=flags))] == [
        "The calibration of A, C ",
        "The calibration of B had",
    ]


def test_a_station_can_require_calibrations_for_a_mark(cast):
    set_up(cast, requires_calibrations=True)
    today, named = date.today(), {}
    for kind, name, days in (
        ("meter", "power", 9),
        ("sensor", "inside_temperature", 9),
        ("sensor", "outside_temperature", -1),
    ):
        dates = {"calibrated_on": today - timedelta(99), "valid_until": today + timedelta(days)}
        (each,) = record_calibrations(
            actor=cast.operator, kind=kind, entries=[Entry(name, 0, 0.1)], certificate=name, **dates
        )
        named[name] = [each.instrument_id]
    run = cast.draft(cast.vehicle(body=BOX | {"mean_area": 110}), method="A", instruments=named)
    with pytest.raises(RefusalError, match=r"None is on record for the outside temperature\.$"):
        cast.submitted(run)
    assert cast.submitted(run, declared=False).mark == ""
    valid = named | {"outside_temperature": named["inside_temperature"]}
    assert cast.submitted(cast.draft(run.vehicle, method="A", instruments=valid)).mark == "IR"
    with pytest.raises(RefusalError, match="the length gauge"):
        cast.submitted(cast.draft(instruments=valid))


@pytest.mark.parametrize("kind", ["step", "over_cab"])
def test_what_shapes_the_whole_body_is_on_both_surfaces(cast, kind):
    vehicle, client = cast.vehicle(), signed_in(cast.operator)
    url, typed = (
        reverse("dimensions", args=[vehicle.pk]),
        {f"feature_{kind}-length": "0.8", f"feature_{kind}-height": "0.8"},
    )
    assert "whole body" in errors(send(client, url, typed | {f"feature_{kind}-surface": "inside"}))[f"feature_{kind}"]
    send(client, url, typed)
    vehicle.refresh_from_db()
    assert [each["surface"] for each in vehicle.body["features"]] == ["both"]


def test_changing_the_shape_and_back_loses_nothing(cast):
    arch = {"kind": "wheel_arch", "surface": "inside", "length": 0.9, "width": 0.3, "height": 0.4}
    vehicle, client = cast.vehicle(body=BOX | {"features": [arch]}), signed_in(cast.operator)
    url = reverse("dimensions", args=[vehicle.pk])
    as_a_tank = send(client, url, shape="tank", reshape="1")
    as_a_box = client.post(url, form_on(as_a_tank) | {"shape": "box", "reshape": "1"})
    assert client.post(url, form_on(as_a_box)).status_code == 302
    vehicle.refresh_from_db()
    assert vehicle.body == BOX | {"features": [arch]}


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"features": [{"kind": "chamfer", "length": 10, "width": 0.3, "height": 0.3, "count": 5}]}, "count"),
        ({"features": [{"kind": "step", "length": 2, "height": 2.5}]}, "height"),
        (
            {"features": [{"kind": "recess", "width": 2, "height": 2, "depth": 0.1, "count": 2, "face": "front"}]},
            "count",
        ),
        ({"side_wall_thickness": "0.07/0.05"}, "side_wall_thickness"),
    ],
)
def test_what_no_body_can_have_is_refused_at_its_key(changes, key):
    features = [each | {"surface": "inside"} for each in changes.get("features", ())]
    with pytest.raises(InputError) as refusal:
        parse(Body, BOX | changes | {"features": features}, "body")
    assert refusal.value.field.endswith(key)


def test_the_api_keeps_arithmetic_and_answers_with_numbers(cast):
    caller, body = Caller(cast.operator), BOX | {"inside": BOX["inside"] | {"width": "2.4 - 2*0.1"}}
    made = caller.ok("post", "/vehicles", {"registration": "A-1", "body": body})
    assert made["body"]["inside"]["width"] == [2.2]
    caller.ok(
        "patch", f"/vehicles/{made['id']}", {"version": made["version"], "body": made["body"] | {"thickness": 0.1}}
    )
    stored = Vehicle.objects.get().body
    assert (stored["inside"]["width"], stored["thickness"]) == (["2.4 - 2*0.1"], [0.1])


def test_advice_on_side_walls_that_are_too_thin(cast):
    body = BOX | {"inside": BOX["inside"] | {"width": 2.53}, "outside": BOX["outside"] | {"width": 2.6}}
    run = cast.draft(cast.vehicle(body=body), power=1250.0, class_sought="IR")
    assert "The side walls need another 10 mm" in words(signed_in(cast.reader).get(f"/tests/{run.pk}/advice/"))
