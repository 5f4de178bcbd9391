import re
from datetime import date

import pytest
from django.apps import apps
from django.test import Client
from django.utils.translation import trans_real

from tests.cast import PASSWORD, signed_in
from tests.forms import errors, form_on, send, words
from tests.routes import PUBLIC, all_routes
from thermweb.api.tokens import make_token
from thermweb.common.i18n.languages import best_language, speaking
from thermweb.runs.sheets.compose import sheet_of
from thermweb.stations.accounts.preferences import set_preferences
from thermweb.stations.models import Role

MARK = "Ж"
# A browser's own date field, a date that a field offers as ISO, and a decimal comma where a machine reads it.
IN_MARKUP = r'type="date|type="text"[^>]* value="20\d\d-\d\d-\d\d|\s(?:[xy]|width|height|max|data-\w+)="\d+,\d+"'
# Why an import left rows out is kept as its importer was told it. It is neither audited nor signed.
AS_TOLD = {"reports.RegisterImport.refused", "reports.RegisterImport.notes"}
QUOTE_ISO = ("preferences", "log-options", "import")  # as a choice, and where a file is quoted


@pytest.fixture
def marked_russian(monkeypatch):
    """Every text is "translated", whatever the catalogue holds."""
    monkeypatch.setattr(trans_real.translation("ru"), "gettext", lambda text: MARK + text, raising=False)


def prefers(person, language="", date_format=""):
    return set_preferences(person=person, language=language, date_format=date_format)


def language_of(response):
    return re.search(r'<html lang="(.*?)"', response.text)[1]


@pytest.mark.parametrize(
    ("chosen", "accepted", "expected"),
    [
        ("", "fr-CH,fr;q=0.9,en;q=0.8", "fr"),
        ("", "tlh,en;q=0.3,ru;q=0.5", "ru"),
        ("", "fr;q=0", "en"),
        ("", "no such; header", "en"),
        ("en", "fr", "en"),
        ("tlh", "ru", "ru"),
    ],
)
def test_the_first_language_with_a_catalogue_is_taken(chosen, accepted, expected):
    assert best_language(chosen, accepted) == expected


def test_the_browser_decides_until_the_person_has_chosen(cast):
    assert language_of(Client().get("/sign-in/", HTTP_ACCEPT_LANGUAGE="fr")) == "fr"
    client = signed_in(cast.reader, HTTP_ACCEPT_LANGUAGE="fr")
    assert language_of(client.get("/")) == "fr"
    assert language_of(send(client, "/preferences/", language="ru", follow=True)) == "ru"
    assert language_of(signed_in(cast.operator).get("/")) == "en"
    assert "language" in errors(send(client, "/preferences/", language="tlh"))


def test_each_reviewer_is_mailed_in_their_own_language(
    cast, settings, marked_russian, mailoutbox, django_capture_on_commit_callbacks
):
    settings.EMAIL_HOST = "mail.invalid"
    prefers(cast.reviewer, "ru")
    with django_capture_on_commit_callbacks(execute=True), speaking("ru"):
        cast.submitted()
    marked = {mail.to[0].partition("@")[0]: (MARK in mail.subject, MARK in mail.body) for mail in mailoutbox}
    assert marked == {"colleague": (False, False), "reviewer": (True, True)}


def test_the_api_answers_alike_to_everyone(cast, marked_russian):
    token = make_token(person=prefers(cast.operator, "ru", "d.m.y"), name="Chamber")
    headers = {"Authorization": f"Bearer {token}", "Accept-Language": "ru"}
    answer = signed_in(cast.operator).post("/api/v1/vehicles", {"tare": -1}, "application/json", headers=headers)
    assert answer.status_code == 422
    assert MARK not in answer.json()["message"]


def test_a_date_is_read_in_the_format_that_its_form_showed(cast):
    vehicle, client = cast.vehicle(), signed_in(prefers(cast.operator, "", "m/d/y"), HTTP_ACCEPT_LANGUAGE="fr")
    url = f"/vehicles/{vehicle.pk}/edit/"
    typed = form_on(client.get(url)) | {"built_on": "03/04/2020"}
    prefers(cast.operator, "", "d/m/y")
    client.session.flush()
    client.post(
        url, form_on(client.post(url, typed), url) | {"resume_username": "operator", "resume_password": PASSWORD}
    )
    vehicle.refresh_from_db()
    assert vehicle.built_on == date(2020, 3, 4)
    assert form_on(client.get(url))["built_on"] == ["04/03/2020"]


def test_the_steady_period_is_typed_and_shown_in_the_own_format(cast):
    run, client = cast.logged(), signed_in(prefers(cast.operator, "", "d.m.y"))
    url, clock = f"/tests/{run.pk}/readings/", sheet_of(run).result.log.clock
    start = f"{clock.moment(3600):%d.%m.%Y %H:%M}"
    shown = form_on(send(client, url, steady_start=start, steady_end="", follow=True))
    run.refresh_from_db()
    assert (run.steady_start, shown["steady_start"]) == (3600, [start])


@pytest.mark.long
def test_nothing_stored_depends_on_the_person_and_every_page_does(cast, marked_russian):
    with speaking("ru", "d.m.y"):
        routes = all_routes(cast)
    for model in apps.get_models():
        if model.__module__.startswith(("thermweb.", "reports.")):
            names = [
                field.attname for field in model._meta.concrete_fields if field.get_internal_type() != "BinaryField"
            ]
            names = [name for name in names if f"{model._meta.label}.{name}" not in AS_TOLD]
            stored = str(list(model._base_manager.values_list(*names)))
            assert not re.findall(rf".{{0,40}}(?:{MARK}|\d\d\.\d\d\.20\d\d).{{0,40}}", stored), model

    client, faults = signed_in(prefers(cast.person("everything", *Role), "ru", "d.m.y")), []
    for route in routes:
        if route.method == "GET" and route.who != PUBLIC and not route.name.startswith(("admin:", "api:")):
            page = client.get(route.url)
            if page["Content-Type"].startswith("text/html"):
                found = re.findall(IN_MARKUP, page.text)
                found += [] if route.name in QUOTE_ISO else re.findall(r".{0,30}\b20\d\d-\d\d-\d\d\b", words(page))
                faults += [f"{route.name}: {each}" for each in found]
    assert not faults, "\n".join(faults)
