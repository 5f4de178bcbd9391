from datetime import timedelta

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from tests.cast import PASSWORD, picture, signed_in
from tests.forms import errors, form_on, send, words
from tests.reports.test_signing import own_key
from thermweb.stations.models import Calibration, KeptFile, Station
from thermweb.stations.records import kept_files
from thermweb.stations.records.files import content_of

URL = "/instruments/calibrate/"
RIGHT = {"certificate": "C-1", "calibrated_on": "10.01.2026", "valid_until": "10.01.2099", "uncertainty": "0,1"}
RIGHT |= {"entries": "T1"}
SIGN_IN = {"resume_username": "operator", "resume_password": PASSWORD}


def scan(content=b"the scan", name="c.pdf"):
    return SimpleUploadedFile(name, content)


def refused(client, file=None):
    return send(client, URL, RIGHT | {"valid_until": "soon"}, file=file or scan())


def test_a_file_outlives_any_number_of_errors_and_is_stored_once(cast):
    client = signed_in(cast.operator)
    page = client.post(URL, form_on(refused(client)))
    assert "c.pdf 8 bytes Kept for you" in words(page)
    assert client.post(URL, form_on(page) | RIGHT).status_code == 302
    assert content_of(Calibration.objects.get()) == b"the scan"
    assert KeptFile.objects.count() == 1


@pytest.mark.parametrize(("change", "stored"), [({"kept-file": []}, None), ({"file": scan(b"another")}, b"another")])
def test_a_kept_file_can_be_removed_or_replaced(cast, change, stored):
    client = signed_in(cast.operator)
    client.post(URL, form_on(refused(client)) | RIGHT | change)
    calibration = Calibration.objects.get()
    assert (calibration.file_id and content_of(calibration)) == stored


def test_more_files_join_the_kept_ones_even_under_the_same_name(cast):
    run, client = cast.draft(), signed_in(cast.operator)
    url, sizes = f"/tests/{run.pk}/pictures/", ((80, 60), (300, 200))
    first, second = (scan(picture(size), "image.png") for size in sizes)
    page = send(client, url, picture=[first, scan(b"no picture", "broken.png")])
    assert "required" not in page.text.partition('type="file"')[2].partition(">")[0]
    values = form_on(page)
    assert client.post(url, values | {"kept-picture": values["kept-picture"][0], "picture": second}).status_code == 302
    assert run.files.count() == 2


def test_a_logo_outlives_a_conflict(cast):
    client = signed_in(cast.administrator)
    opened = form_on(client.get("/station/"))
    send(client, "/station/", place="Elsewhere")
    page = client.post("/station/", opened | {"new_logo": scan(picture(), "logo.png")})
    assert "changed this" in errors(page)["__all__"]
    client.post("/station/", form_on(page))
    assert Station.objects.get().logo_id


def test_a_file_outlives_an_expired_login_and_a_wrong_password(cast):
    client = signed_in(cast.operator, enforce_csrf_checks=True)
    opened = form_on(client.get(URL))
    client.cookies.clear()
    page = client.post(URL, opened | RIGHT | {"file": scan()}, HTTP_ORIGIN="http://testserver")
    for answer in ({}, SIGN_IN | {"resume_password": "wrong"}, SIGN_IN):
        assert "are kept too" in words(page)
        page = client.post(URL, form_on(page, URL) | answer)
    assert content_of(Calibration.objects.get()) == b"the scan"


def test_nothing_is_kept_for_a_form_that_is_nobodys(cast):
    assert "could not be kept" in words(Client().post(URL, {"file": scan(), "sender": "made up"}))
    assert not KeptFile.objects.exists()


def test_a_file_that_has_expired_or_is_anothers_stops_the_form(cast):
    client = signed_in(cast.operator)
    values = form_on(refused(client)) | RIGHT
    assert "“c.pdf” is no longer kept" in errors(signed_in(cast.colleague).post(URL, values))["file"]
    KeptFile.objects.update(expires_at=timezone.now() - timedelta(seconds=1))
    assert "“c.pdf” is no longer kept" in errors(client.post(URL, values))["file"]
    signed_in(cast.reader)
    assert not KeptFile.objects.exists()
    assert not Calibration.objects.exists()


def test_a_persons_oldest_files_make_room(cast, monkeypatch):
    monkeypatch.setattr(kept_files, "MOST_BYTES", 25)
    refused(signed_in(cast.colleague), scan(bytes(20)))
    for size in (10, 11, 12):
        refused(signed_in(cast.operator), scan(bytes(size)))
    assert sorted(KeptFile.objects.values_list("size", flat=True)) == [11, 12, 20]


def test_a_signing_key_is_kept_unreadable_and_its_passphrase_not_at_all(cast):
    client, url, key = signed_in(cast.administrator), "/station/signing/", own_key(9)
    content = key.read()
    page = send(client, url, file=scan(content, "key.p12"), key_password="a wrong phrase", password=PASSWORD)
    assert "a wrong phrase" not in page.text
    assert PASSWORD not in page.text
    stored = bytes(KeptFile.objects.get().encrypted)
    assert not any(content[start : start + 16] in stored for start in range(len(content) - 16))
    assert client.post(url, form_on(page) | {"key_password": "open", "password": PASSWORD}).status_code == 302
