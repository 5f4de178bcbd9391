"""A renewal as loose drafts, as 1.1.0 began them, on a phone, from the inspection to the certificate."""

from datetime import date, datetime, time, timedelta

import pytest
from django.urls import reverse
from playwright.sync_api import expect

from calculations.appliances.simulation import pull_down_csv
from calculations.validity import expiry
from reports.models import Document, Inspection
from tests.cast import PASSWORD, picture
from tests.reports.evidence import in_service
from thermweb.stations.models import Role

pytestmark = pytest.mark.browser

YESTERDAY = date.today() - timedelta(1)


def test_a_trailer_that_misses_its_class_is_renewed_in_the_next(page, cast, sign_in):
    def tap(name, role="link"):
        target = page.get_by_role(role, name=name)
        target.wait_for()  # a click returns before the page that it opens has loaded
        page.wait_for_load_state()
        assert page.evaluate("document.documentElement.scrollWidth") <= 390
        target.click()

    def sign(button):
        page.get_by_label("Your password").fill(PASSWORD)
        tap(button, "button")

    vehicle, *_ = in_service(cast, 6)
    page.set_viewport_size({"width": 390, "height": 844})
    sign_in(cast.operator)
    page.goto(reverse("renewal", args=[vehicle.pk]))
    tap("Record an inspection")
    for name in Inspection.STATES:
        page.fill(f"[name={name}]", "Sound")
    page.get_by_label("Add photographs").set_input_files(
        {"name": "a.png", "mimeType": "image/png", "buffer": picture()}
    )
    page.get_by_label("Fit for class").select_option("IR")
    tap("Save and check", "button")
    expect(page.get_by_alt_text("a.png")).to_be_visible()
    tap("Go on with the renewal")
    tap("Drop in the pull-down log", "button")
    # At 22 °C outside, class C allows 280 min and class B 194 min.
    log = pull_down_csv(minutes=290, outside=22, start=datetime.combine(YESTERDAY, time(8)))
    page.get_by_label("Add logger files").set_input_files({"name": "a.csv", "mimeType": "text/csv", "buffer": log})
    tap("Save and continue", "button")
    page.wait_for_url("**/columns/")
    page.locator("main button.primary").click()
    tap("Submit for review", "button")
    tap("Go on with the renewal")
    renewal = page.url

    sign_in(cast.person("signer", Role.REVIEWER, Role.ISSUER))
    page.goto(renewal)
    for step, button in (("Open the inspection", "Sign and issue"), ("Open the check", "Approve and sign")):
        tap(step)
        sign(button)
        tap("Go on with the renewal")
    expect(page.locator("main")).to_contain_text("The signed evidence gives FRB")
    tap("Prepare the certificate")
    tap("Save and check", "button")
    sign("Sign and issue")
    expect(page.get_by_role("link", name="Download the PDF")).to_be_visible()
    certificate = Document.objects.get(kind="certificate")
    assert (certificate.mark, certificate.valid_until) == ("FRB", expiry(YESTERDAY, 3))
