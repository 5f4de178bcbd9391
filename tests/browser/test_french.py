"""A whole test in French, with its dates and decimal commas. Fields are found by name, so the wording may change."""

import pytest
from playwright.sync_api import expect

from tests.cast import PASSWORD
from thermweb.runs.models import Run
from thermweb.stations.accounts.preferences import set_preferences

pytestmark = pytest.mark.browser


def test_from_the_vehicle_to_the_approval(page, cast, sign_in):
    def send(to, **typed):
        for name, text in typed.items():
            page.fill(f"main [name={name}]", text)
        with page.expect_navigation(url=to):
            page.locator("main form button.primary").first.click()
        expect(page.locator("html")).to_have_attribute("lang", "fr")

    sign_in(cast.operator)
    page.goto("/preferences/")
    page.select_option("[name=language]", "fr")
    send("/preferences/")

    page.goto("/tests/new/")
    send("**/dimensions/", registration="AB-123-CD", built_on="02/01/2025")
    sizes = {"inside": ("10", "2,2", "2,5"), "outside": ("10,2", "2,4", "2,7")}
    names = ("length", "width", "height")
    send("**/test/", **{f"{side}_{n}": v for side in sizes for n, v in zip(names, sizes[side], strict=True)})
    means = {"power": "1 000,0", "inside_temperature": "32,5", "outside_temperature": "7,5"}
    send("/tests/*/", tested_on="03/02/2026", **means)
    expect(page.locator(".readout")).to_contain_text("0,361")  # 1000 / (25 · √(105 · 117))
    expect(page.locator("main")).to_contain_text("03/02/2026")

    page.locator(".steps [value=test]").click()
    expect(page.locator("[name=inside_temperature]")).to_have_value("32,5", timeout=60_000)
    send("/tests/*/")
    for each in page.locator("#submit [value=no]").all():
        each.check()
    send("/tests/*/")

    run = Run.objects.get()
    sign_in(set_preferences(person=cast.reviewer, language="fr", date_format=""))
    page.goto(run.get_absolute_url())
    send("/tests/*/", password=PASSWORD)
    run.refresh_from_db()
    assert (run.status, str(run.tested_on), str(run.vehicle.built_on)) == ("approved", "2026-02-03", "2025-01-02")
    assert (run.k, run.language) == (pytest.approx(0.36089, abs=1e-5), "en")
