from django.conf import settings as django_settings
from django.test import Client

from tests.cast import PASSWORD, signed_in
from tests.forms import errors, form_on, send
from thermweb.stations.audit import trail
from thermweb.stations.models import Person

NEW = {"new_password1": "another long password", "new_password2": "another long password"}


def invite(cast):
    values = {"name": "The newcomer", "username": "newcomer", "email": "newcomer@example.org"}
    return send(signed_in(cast.administrator), "/people/new/", values)


def follow_link(response):
    client = Client()
    page = client.get(response.context["link"].removeprefix(django_settings.SITE_URL), follow=True)
    return client, page.request["PATH_INFO"], page


def sign_in(username, password):
    return Client().post("/sign-in/", {"username": username, "password": password})


def test_an_invitation_without_mail_is_a_link_that_works_once(cast, mailoutbox):
    invitation = invite(cast)
    assert "no mail was sent" in invitation.text
    client, url, _ = follow_link(invitation)
    assert send(client, url, NEW).url == "/"
    assert client.get("/").status_code == 200
    assert "has been used" in follow_link(invitation)[2].text
    assert not mailoutbox


def test_with_a_mail_server_the_link_is_mailed(cast, settings, mailoutbox, django_capture_on_commit_callbacks):
    settings.EMAIL_HOST = "mail.invalid"
    with django_capture_on_commit_callbacks(execute=True):
        invitation = invite(cast)
    assert mailoutbox[0].to == ["newcomer@example.org"]
    assert invitation.context["link"] in mailoutbox[0].body


def test_a_deactivated_person_is_signed_out_and_stays_out(cast):
    session = signed_in(cast.operator)
    send(signed_in(cast.administrator), cast.operator.get_absolute_url(), is_active=None)
    assert session.get("/").status_code == 302
    assert sign_in("operator", PASSWORD).status_code == 200


def test_the_last_administrator_stays(cast):
    response = send(signed_in(cast.administrator), cast.administrator.get_absolute_url(), is_administrator=None)
    assert "at least one active administrator" in errors(response)["__all__"]
    assert Person.objects.get(pk=cast.administrator.pk).is_administrator


def test_signing_in_is_throttled_until_the_password_is_reset(cast):
    for _ in range(5):
        sign_in("operator", "a guess")
    assert sign_in("operator", PASSWORD).status_code == 429
    assert sign_in("reviewer", PASSWORD).status_code == 302
    client, url, _ = follow_link(signed_in(cast.administrator).post(f"/people/{cast.operator.pk}/password/"))
    send(client, url, NEW)
    assert sign_in("operator", NEW["new_password1"]).status_code == 302


def test_changing_a_password_keeps_the_session_and_shows_no_hash(cast):
    client = signed_in(cast.operator)
    send(client, "/password/", NEW, old_password=PASSWORD)
    assert client.get("/").status_code == 200
    assert trail.history(cast.operator).first().changes == {"password": ["(secret)", "(secret)"]}


def test_a_user_name_cannot_be_taken_again_with_other_capitals(cast):
    client = signed_in(cast.administrator)
    send(client, "/people/new/", name="A", username="Öperator")
    for name in ("Operator", "öPERATOR"):
        assert "other capitals" in errors(send(client, "/people/new/", name="B", username=name))["username"]


def test_reloading_an_invitation_shows_its_link_again(cast, settings, mailoutbox):
    settings.EMAIL_HOST, client = "mail.invalid", signed_in(cast.administrator)
    typed = form_on(client.get("/people/new/")) | {"name": "New", "username": "new", "email": "new@example.org"}
    links = [client.post("/people/new/", typed).context["link"] for _time in range(2)]
    assert Client().get(links[1]).url.endswith("/set-password/") and len(mailoutbox) == 1
