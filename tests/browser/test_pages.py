"""Every page, as axe-core, a phone, a tablet and a desk see it."""

import os

import pytest

from tests.browser.accessibility import SCRIPT, serious_faults
from tests.routes import PUBLIC, all_routes
from thermweb.stations.models import Role

pytestmark = [pytest.mark.browser, pytest.mark.long]

DOWNLOADS = (
    *("pdf", "preview", "export", "file", "case", "markings", "defects", "yard-worker", "logo", "photograph"),
    *("signing-certificate", "schema", "jsi18n", "known-vehicles", "zip", "job-drafts"),
)
# The admin's pages are alike for every model, so those of one stand for all.
ADMIN = ("admin:index", "admin:review", "admin:runs_run_changelist", "admin:runs_run_change")
WIDTHS = (390, 820, 1280)
# A table may scroll within its card. The page may not, nor may a finding or a list's status leave the screen.
OUT_OF_SIGHT = """document.documentElement.scrollWidth > innerWidth
    || [...document.querySelectorAll('.checks .tag, table.list')]
        .some((each) => each.getBoundingClientRect().right > innerWidth)"""


def is_page(route):
    if route.name.startswith(("admin:", "api:", "api-unknown")):
        return route.name in ADMIN
    return route.method == "GET" and not any(word in route.name for word in DOWNLOADS)


def test_no_page_has_a_serious_fault_or_overflows_a_screen(page, cast, sign_in):
    """THERMWEB_TEST_SCREENSHOTS names a folder for pictures of each, and THERMWEB_TEST_LANGUAGE their language."""
    pages, everything = [route for route in all_routes(cast) if is_page(route)], cast.person("everything", *Role)
    faults = []
    page.add_init_script(SCRIPT)  # once for every page, so that Chromium can keep it compiled
    page.set_extra_http_headers({"Accept-Language": os.environ.get("THERMWEB_TEST_LANGUAGE", "en")})
    widths = list(WIDTHS)

    def examine(name):
        page.evaluate("document.querySelectorAll('main details').forEach((each) => { each.open = true; })")
        faults.extend(serious_faults(page))
        for width in widths:
            page.set_viewport_size({"width": width, "height": 900})
            if page.evaluate(OUT_OF_SIGHT):
                faults.append(f"{page.url} is wider than {width} px")
            if folder := os.environ.get("THERMWEB_TEST_SCREENSHOTS"):
                page.screenshot(path=f"{folder}/{width}/{name}.png", full_page=True)
        widths.reverse()  # the next page starts at the last width, so axe-core sees phones and desks in turn

    for public in (True, False):
        for number, route in enumerate(pages):
            if (route.who == PUBLIC) == public:
                assert page.goto(route.url).status == 200, route.url
                examine(f"{number:02}-{route.name}")
        sign_in(everything)
    page.goto("/tests/new/")
    page.fill("[name=tare]", "heavy")
    page.keyboard.press("Enter")
    page.get_by_role("alert").wait_for()
    examine("a-form-with-an-error")
    assert not faults, "\n".join(faults)


def test_the_lists_fit_in_russian_whose_words_are_longest(page, cast, sign_in):
    cast.certificate()
    cast.submitted(cast.draft(cast.vehicle(registration="А 123 ВС 777")))
    sign_in(cast.operator)
    page.set_extra_http_headers({"Accept-Language": "ru"})
    for address in ("/tests/", "/documents/", "/vehicles/", "/due/?period=all"):
        page.goto(address)
        assert "Транспортное средство" in page.locator("table.list").inner_text()
        for width in WIDTHS:
            page.set_viewport_size({"width": width, "height": 900})
            assert not page.evaluate(OUT_OF_SIGHT), (address, width)
