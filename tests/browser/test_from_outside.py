"""A client's private link and the second factor, on a phone."""

import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.cast import PASSWORD
from tests.reports.test_real_bodies import set_up
from tests.stations.test_second_factor import code_of
from thermweb.stations.records.files import content_of

pytestmark = pytest.mark.browser
PHONE = {"width": 390, "height": 800}


def fits(page):
    return page.evaluate("document.documentElement.scrollWidth") <= PHONE["width"]


def test_a_client_opens_its_link_until_it_is_withdrawn(page, cast, sign_in):
    issued = cast.certificate()
    page.set_viewport_size(PHONE)
    sign_in(cast.operator)
    page.goto(issued.vehicle.owner.get_absolute_url())
    page.get_by_role("link", name="Make a link").click()
    page.get_by_label("For whom").fill("The workshop")
    page.get_by_role("button", name="Make the link").click()
    link = page.locator(".secret").inner_text()

    page.context.clear_cookies()
    page.goto(link)
    expect(page.locator("tbody tr")).to_contain_text(f"{issued.valid_until:%m-%Y}")
    assert fits(page)
    with page.expect_download() as one:
        page.get_by_role("link", name=str(issued)).click()
    with page.expect_download() as both:
        page.get_by_role("link", name="Download as a zip").click()
    assert Path(one.value.path()).read_bytes() == content_of(issued)
    assert len(zipfile.ZipFile(both.value.path()).namelist()) == 2

    sign_in(cast.operator)
    page.goto(issued.vehicle.owner.get_absolute_url())
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Withdraw").click()
    expect(page.get_by_text("The link is withdrawn")).to_be_visible()
    assert page.goto(link).status == 404


def test_a_reviewer_sets_up_a_second_factor_and_needs_it_for_the_admin(page, cast):
    def give_password():
        page.context.clear_cookies()
        page.goto("/admin/")
        page.get_by_label("User name").fill("reviewer")
        page.get_by_label("Password").fill(PASSWORD)
        page.keyboard.press("Enter")

    set_up(cast, requires_second_factor=True)
    page.set_viewport_size(PHONE)
    give_password()
    expect(page.locator("svg.segno")).to_be_visible()
    key = page.locator(".secret").inner_text()
    assert fits(page)
    page.get_by_label("Code", exact=True).fill(code_of(key))
    page.get_by_label("Your password").fill(PASSWORD)
    page.keyboard.press("Enter")
    recovery = page.locator("li code").first.inner_text()
    for code in (code_of(key, 1), recovery):
        give_password()
        page.get_by_label("Code", exact=True).fill(code)
        page.keyboard.press("Enter")
        page.wait_for_url("/admin/")
