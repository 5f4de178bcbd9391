"""A series in a browser, with its script and without."""

import zipfile
from datetime import date

import pytest

from tests.browser.accessibility import serious_faults
from tests.cast import PASSWORD

pytestmark = pytest.mark.browser

LIST = "Fahrgestellnummer\tKennzeichen\tHalter\tFarbe\nA010..A012\t\tTest haulier\n1001-1002\nA020\tAB 12\nSumme"


@pytest.mark.parametrize("scripts", [True, False])
def test_a_list_is_pasted_checked_signed_and_downloaded(page, cast, sign_in, scripts):
    report = cast.report()
    sign_in(cast.issuer)
    if not scripts:
        page.route("**/*.js", lambda route: route.abort())
    page.set_viewport_size({"width": 390, "height": 800})

    def examine():
        assert not page.evaluate("document.documentElement.scrollWidth > innerWidth")
        assert not serious_faults(page)

    page.goto(f"/documents/{report.pk}/series/")
    page.get_by_label("Units", exact=True).fill(LIST)
    page.get_by_label("Date built").fill(f"{date.today().year - 1}-01-05")
    page.get_by_role("button", name="Check the list").click()
    page.get_by_label("2 units, from 1001 to 1002").check()
    examine()
    page.get_by_role("button", name="Check the list").click()
    page.get_by_label("I declare").check()
    page.get_by_label("Your password").fill(PASSWORD)
    examine()
    page.get_by_role("button", name="Sign and issue").click()
    if not scripts:
        page.get_by_text("Waiting: 6.").wait_for()
        examine()
        page.get_by_role("button", name="Go on").click()
    page.get_by_text("Issued now: 6. Had one already: 0. Refused: 1.").wait_for()
    examine()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download all PDFs and plates").click()
    assert len(zipfile.ZipFile(download.value.path()).namelist()) == 12
