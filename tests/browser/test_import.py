"""Moving in, in a browser: from a spreadsheet to a vehicle that may carry its mark."""

import os

import pytest
from playwright.sync_api import expect

from tests.browser.accessibility import serious_faults
from tests.cast import PASSWORD
from tests.reports.evidence import ago
from thermweb.batches import pages
from thermweb.batches.register_import import services

pytestmark = pytest.mark.browser

YEAR = ago(2).year
REGISTER = f"""Registre (données simulées)
Immatriculation;Parc;Propriétaire;N° de PV;Date d'essai;Coefficient K;Classe;Si;Se;Couleur
ZZ-101-AA;SIM001;Société Sud;PV-1;03/04/{YEAR};0,37;IR;100;121;blanc
ZZ-102-AA;SIM002;Société Sud;PV-2;05/06/{YEAR};0,55;IN;100;121;
ZZ 103 AA;SIM003;Société Sud;PV-3;05/06/{YEAR};0,55;IR;100;121;
ZZ-104-AA;SIM004;Société Nord
"""


def test_a_register_is_corrected_imported_and_confirmed(page, cast, sign_in, monkeypatch):
    monkeypatch.setattr(services, "ROWS_AT_ONCE", 1)
    monkeypatch.setattr(pages, "SECONDS_LIVE", 0)
    expect.set_options(timeout=60_000)

    def examine(name):
        for width in (1280, 390):
            page.set_viewport_size({"width": width, "height": 800})
            assert not page.evaluate("document.documentElement.scrollWidth > innerWidth")
            if folder := os.environ.get("THERMWEB_TEST_SCREENSHOTS"):
                page.screenshot(path=f"{folder}/import-{name}-{width}.png", full_page=True)
        assert not serious_faults(page)

    sign_in(cast.operator)
    page.goto("/imports/")
    file = {"name": "registre.csv", "mimeType": "text/csv", "buffer": REGISTER.encode("cp1252")}
    page.get_by_label("Spreadsheet").set_input_files(file)
    page.get_by_role("button", name="Show the preview").click()
    expect(page.get_by_text(f"Line 3: which day is 03/04/{YEAR}?")).to_be_visible()
    expect(page.get_by_role("button", name="Import", exact=True)).to_have_count(0)
    page.get_by_label("Order of dates").select_option("dmy")
    page.get_by_label("Parc").select_option("serial_number")
    page.get_by_role("button", name="Update the preview").click()
    expect(page.get_by_role("row", name="5 Mark: This K does not earn that class.")).to_be_visible()
    expect(page.get_by_text("these columns are not used: Couleur.")).to_be_visible()
    examine("preview")
    page.get_by_role("button", name="Import", exact=True).click()
    expect(page.get_by_text("Ready to be confirmed together: 2.")).to_be_visible()
    expect(page.get_by_label("Your password")).to_have_count(0)

    address = page.url
    sign_in(cast.reviewer)
    page.goto(address)
    examine("outcome")
    page.get_by_label("I have checked").check()
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_role("button", name="Confirm the reports").click()
    expect(page.get_by_text("Reports confirmed: 2.")).to_be_visible()
    page.goto("/vehicles/?q=SIM001")
    page.get_by_role("link", name="ZZ-101-AA").click()
    expect(page.get_by_role("link", name="Prepare the certificate")).to_be_visible()
    expect(page.get_by_text("Imported", exact=True)).to_be_visible()
