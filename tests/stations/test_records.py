"""Nothing is lost to a second tab, an expired login or a double click."""

from django.test import Client

from tests.cast import PASSWORD, signed_in
from tests.forms import errors, form_on, send
from thermweb.runs.models import Run
from thermweb.stations.audit import trail
from thermweb.vehicles.models import Vehicle


def test_a_colleagues_edit_gives_a_conflict_that_keeps_what_was_typed(cast):
    vehicle, client = cast.vehicle(), signed_in(cast.operator)
    url = f"/vehicles/{vehicle.pk}/edit/"
    stale = form_on(client.get(url)) | {"make": "Mine"}
    send(signed_in(cast.colleague), url, make="Theirs")

    response = client.post(url, stale)
    assert "The colleague" in errors(response)["__all__"]
    assert "make: Theirs" in errors(response)["__all__"]
    assert form_on(response)["make"] == ["Mine"]
    assert Vehicle.objects.get().make == "Theirs"

    client.post(url, form_on(response))
    assert Vehicle.objects.get().make == "Mine"


def test_a_form_sent_twice_makes_one_record(cast):
    client = signed_in(cast.operator)
    values = form_on(client.get("/tests/new/")) | {"registration": "A-1", "owner_name": "A client"}
    assert client.post("/tests/new/", values).url == client.post("/tests/new/", values).url
    assert Vehicle.objects.count() == Run.objects.count() == 1


def test_an_edit_sent_twice_is_no_conflict(cast):
    url, client = f"/vehicles/{cast.vehicle().pk}/edit/", signed_in(cast.operator)
    values = form_on(client.get(url)) | {"make": "Once"}
    assert [client.post(url, values).status_code for _ in range(2)] == [302, 302]


def test_a_form_sent_after_the_login_expired_goes_through_on_signing_in(cast):
    run, client = cast.draft(), signed_in(cast.operator, enforce_csrf_checks=True)
    url = f"/tests/{run.pk}/test/"
    typed = form_on(client.get(url)) | {"power": "1234,5", "remarks": 'Two\r\nlines & "quotes"'}
    client.session.flush()

    page = client.post(url, typed)
    assert page.status_code == 401
    page = client.post(url, form_on(page, url) | {"resume_username": "operator", "resume_password": "wrong"})
    assert "do not match" in page.text
    assert (
        client.post(url, form_on(page, url) | {"resume_username": "operator", "resume_password": PASSWORD}).status_code
        == 302
    )
    run.refresh_from_db()
    assert (run.power, run.remarks) == (1234.5, 'Two\r\nlines & "quotes"')


def test_a_password_is_never_echoed_by_that_page(cast):
    response = Client().post(f"/tests/{cast.submitted().pk}/approve/", {"password": PASSWORD})
    assert response.status_code == 401
    assert PASSWORD not in response.text


def test_an_outdated_token_offers_the_form_again_only_from_our_own_pages(cast):
    url, client = f"/vehicles/{cast.vehicle().pk}/edit/", signed_in(cast.operator, enforce_csrf_checks=True)
    typed = form_on(client.get(url)) | {"make": "Kept", "csrfmiddlewaretoken": "x" * 64}
    assert "Kept" not in client.post(url, typed, HTTP_ORIGIN="http://elsewhere.invalid").text
    client.post(url, form_on(client.post(url, typed, HTTP_ORIGIN="http://testserver"), url))
    assert Vehicle.objects.get().make == "Kept"


def test_a_change_is_recorded_with_who_before_and_after_and_shown(cast):
    vehicle, client = cast.vehicle(), signed_in(cast.colleague)
    send(client, f"/vehicles/{vehicle.pk}/dimensions/", inside_length="9,9")
    entry = trail.history(vehicle).first()
    assert (entry.actor, entry.action) == ("The colleague (colleague)", "changed")
    assert entry.changes == {"body.inside.length": [10, 9.9]}
    assert "body, inside, length: 10 → 9.9" in client.get(vehicle.get_absolute_url()).text
    assert not list(trail.chain_breaks(cast.station))


def test_an_upload_past_the_limit_is_refused_before_it_is_read(cast):
    response = signed_in(cast.operator).post(f"/tests/{cast.draft().pk}/test/", CONTENT_LENGTH="300000000")
    assert response.status_code == 413
    assert "200 MB" in response.text
    assert Client().post("/api/v1/calculate", CONTENT_LENGTH="300000000").json()["code"] == "too_large"


def test_a_form_that_the_user_went_back_to_and_changed_is_not_thrown_away(cast):
    client = signed_in(cast.operator)
    values = form_on(client.get("/vehicles/new/"))
    for registration in ("TYPO", "RIGHT"):
        response = client.post("/vehicles/new/", values | {"registration": registration}, follow=True)
    answer = {"known": response.context["form"].offers[0].answer}  # it is asked whether this is a correction
    response = response.client.post(response.request["PATH_INFO"], form_on(response) | answer, follow=True)
    assert response.context["vehicle"].registration == "RIGHT"
