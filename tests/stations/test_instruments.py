from datetime import date, timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.cast import signed_in
from tests.forms import errors, send
from thermweb.stations.models import Calibration, Instrument

CERTIFICATE = {"certificate": "C-1", "calibrated_on": "2026-01-10", "valid_until": "2099-01-10", "uncertainty": "0,1"}


def enter(cast, entries, **values):
    return send(signed_in(cast.operator), "/instruments/calibrate/", CERTIFICATE | values, entries=entries)


def test_two_dozen_sensors_at_once_with_their_certificate(cast):
    enter(cast, "Ti01..Ti12\r\nTe1\t−0,02\t0,3\t\r\n\r\nTe2..12; 0.05", file=SimpleUploadedFile("c.pdf", b"scan"))
    rows = {each.instrument.name: (each.correction, each.standard) for each in Calibration.objects.all()}
    assert len(rows) == 24
    assert (rows["Ti09"], rows["Te1"], rows["Te12"]) == ((0, 0.05), (-0.02, 0.15), (0.05, 0.05))
    assert signed_in(cast.reader).get(f"/calibrations/{Calibration.objects.first().pk}/file").content == b"scan"


def test_a_certificate_entered_again_is_corrected_and_a_new_one_is_added(cast):
    enter(cast, "T1; 0.1")
    enter(cast, "T1; 0.2")
    enter(cast, "T1; 0.3", certificate="C-2", calibrated_on="2026-06-01")
    sensor = Instrument.objects.get()
    assert sensor.calibration_on(date(2026, 1, 9)) is None
    assert [sensor.calibration_on(date(2026, month, 20)).correction for month in (1, 6)] == [0.2, 0.3]


@pytest.mark.parametrize(
    ("entries", "values", "message"),
    [
        ("T1\nT2; x", {}, "Line 2"),
        ("T1..T3\nT2", {}, "T2 is listed twice"),
        ("T1 0.04", {}, "parted by semicolons"),
        ("T1..T999999", {}, "At most 500"),
        ("T1\nT2; 40", {}, "Check their unit"),
        ("T1", {"uncertainty": ""}, "needs an uncertainty"),
        ("T1", {"valid_until": "2025-01-01"}, "before the day"),
    ],
)
def test_a_mistake_saves_none_of_them(cast, entries, values, message):
    assert message in " ".join(errors(enter(cast, entries, **values)).values())
    assert not Instrument.objects.exists()


def test_the_home_page_shows_what_falls_due(cast):
    enter(cast, "Soon", valid_until=str(date.today() + timedelta(30)))
    enter(cast, "Later", valid_until=str(date.today() + timedelta(90)))
    assert [each.name for each in signed_in(cast.operator).get("/").context["due"]] == ["Soon"]
