import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest
from django.contrib.staticfiles.handlers import StaticFilesHandler
from django.core.servers.basehttp import WSGIRequestHandler
from django.db import connections
from playwright.sync_api import sync_playwright

from reports.signatures import keys
from tests.cast import PASSWORD

# The first is Chromium without its windows and toolbars, which takes less work to run.
PROGRAMS = ("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
WITHOUT_GPU = ["--disable-gpu", "--disable-software-rasterizer"]  # or Chromium emulates one


@pytest.fixture(scope="package")
def chromium(live_server, django_db_setup):
    """The system's. It is closed before any other test, since Playwright keeps an event loop running in this thread."""
    program = next(filter(None, map(shutil.which, PROGRAMS)), None)
    if program is None:
        pytest.fail("The browser tests need Chromium. Install it with: sudo apt-get install chromium")
    with pytest.MonkeyPatch.context() as patch, ThreadPoolExecutor(1) as aside, sync_playwright() as playwright:
        # Django and pyHanko both refuse to work in an event loop.
        patch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "1")
        patch.setattr("reports.documents.signed_pdf.sign", lambda *a, **k: aside.submit(keys.sign, *a, **k).result())
        # As from a real server, static files come from WhiteNoise and may be cached, and no answer is held back.
        patch.setattr(StaticFilesHandler, "_should_handle", lambda handler, path: False)
        patch.setattr(WSGIRequestHandler, "disable_nagle_algorithm", True)
        browser = playwright.chromium.launch(executable_path=program, args=[*QUIET, *WITHOUT_GPU])
        yield browser
        browser.close()
        connections.close_all()


@pytest.fixture
def page(chromium, live_server, transactional_db, settings):
    """With cookies and storage of its own. A script's error, or a breach of the security policy, fails the test."""
    settings.SITE_URL = live_server.url
    with chromium.new_context(base_url=live_server.url, viewport={"width": 1280, "height": 900}) as context:
        opened = context.new_page()
        opened.set_default_timeout(60_000)
        faults = []
        opened.on("pageerror", lambda error: faults.append(str(error)))

        def note_a_breach(line):
            # What a test itself injects, such as axe-core, comes from no address.
            if "Content Security Policy" in line.text and line.location["url"]:
                faults.append(f"{line.location['url']}: {line.text}")

        opened.on("console", note_a_breach)
        yield opened
    assert not faults


@pytest.fixture
def sign_in(page):
    def as_person(person):
        page.context.clear_cookies()
        page.goto("/sign-in/")
        page.fill("[name=username]", person.username)
        page.fill("[name=password]", PASSWORD)
        page.keyboard.press("Enter")
        page.wait_for_url("/")

    return as_person
