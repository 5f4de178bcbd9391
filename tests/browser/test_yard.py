"""Renewals on a phone, with the network cut, and a fleet with one password."""

import os
from urllib.parse import urlsplit

import pytest
from django.contrib.sessions.models import Session
from playwright.sync_api import expect

from reports.models import Document, Inspection
from tests.browser.accessibility import serious_faults
from tests.cast import PASSWORD, picture
from tests.renewals.visits import NEW, RENEWED, SOUND, files_of, fleet, fleet_list, form_for, logs, saved, signer
from thermweb.renewals.models import Renewal

pytestmark = [pytest.mark.browser, pytest.mark.long]
PHONE = {"width": 390, "height": 844}


def files(*named):
    return [{"name": name, "mimeType": "application/octet-stream", "buffer": content} for name, content in named]


def looked_at(page, name):
    assert page.evaluate("document.documentElement.scrollWidth") <= page.viewport_size["width"], name
    assert not serious_faults(page), name
    if folder := os.environ.get("THERMWEB_TEST_SCREENSHOTS"):
        page.screenshot(path=f"{folder}/yard-{name}.png", full_page=True)


def inspect(page):
    page.wait_for_selector("#visit[data-ready]")
    for name in Inspection.STATES:
        page.check(f"[name={name}][value=sound]")
    for name in ("plate", "marks"):
        page.set_input_files(f"[name={name}_picture]", files((f"{name}.png", picture())))
    page.check("[name=outcome][value=same]")


def held(page):
    """How many entries the device has."""
    return page.evaluate("""() => new Promise((done) => { indexedDB.open("thermweb-yard").onsuccess = ({ target }) => {
        target.result.transaction("entries").objectStore("entries").count().onsuccess = (e) => done(e.target.result);
    }; })""")


def test_a_new_vehicle_gets_frc_in_three_pages_with_the_network_cut_midway(cast, page, sign_in):
    seen = set()
    page.set_viewport_size(PHONE)
    page.on("framenavigated", lambda frame: seen.add(urlsplit(frame.url).path))
    sign_in(cast.operator)
    page.get_by_role("link", name="Renew a vehicle").click()
    page.wait_for_function("async () => (await caches.match('/yard/')) && caches.match('/static/js/yard.js')")
    page.wait_for_selector("#visit[data-ready]")
    page.wait_for_load_state("networkidle")
    for name, value in NEW.items():
        page.fill(f"[name={name}]", value)
    page.set_input_files("[name=earlier-scan]", files(("scan.png", picture())))
    page.context.set_offline(True)
    inspect(page)
    page.fill("[name=place]", "The yard")
    page.set_input_files("[name=logs]", files(*logs()))
    looked_at(page, "form")
    with page.expect_navigation():
        page.get_by_role("button", name="Save").click()
    expect(page.locator("#outbox")).to_contain_text("XX-NF 1 It is sent as soon as there is a network.")
    assert not Renewal.objects.exists()
    page.context.set_offline(False)
    expect(page.locator("#outbox")).to_be_hidden(timeout=60_000)
    assert held(page) == 0
    page.locator("#sent a").click()
    looked_at(page, "submit")
    page.get_by_role("button", name="Submit for review").click()
    expect(page.get_by_text("The renewal is submitted")).to_be_visible()
    sign_in(signer(cast))
    page.get_by_role("link", name="XX-NF 1").click()
    page.fill("[name=password]", PASSWORD)
    looked_at(page, "review")
    page.get_by_role("button", name="Sign everything").click()
    expect(page.get_by_text("The renewal is signed.")).to_be_visible(timeout=60_000)
    certificate = Document.objects.get(kind="certificate")
    assert (certificate.mark, certificate.valid_until) == ("FRC", RENEWED)
    assert seen - {"/sign-in/"} == {"/", "/yard/", Renewal.objects.get().get_absolute_url()}


def test_a_job_survives_a_closed_tab_a_lost_answer_and_an_expired_sign_in(cast, page, sign_in):
    job = fleet(cast, 2)
    first, context = job.renewals.first(), page.context
    page.set_viewport_size(PHONE)
    sign_in(cast.operator)
    page.goto(f"/yard/jobs/{job.pk}/")
    expect(page.locator("#kept")).to_be_visible()
    looked_at(page, "job")
    context.set_offline(True)
    page.get_by_role("link", name="XX-NF 101").click()
    inspect(page)
    page.check("[name=seals][value=defect]")
    page.fill("[name=seals_note]", "Torn")
    page.set_input_files("[name=seals_picture]", files(("seal.png", picture())))
    page.fill("[name=recorder_verified_on]", "last spring")
    page.wait_for_timeout(500)
    again = context.new_page()
    again.set_viewport_size(PHONE)
    page.goto("about:blank")
    again.goto(f"/yard/renewals/{first.pk}/")
    expect(again.locator("[name=seals_note]")).to_have_value("Torn")
    expect(again.get_by_text("Kept on this device: seal.png")).to_be_visible()
    with again.expect_navigation():
        again.get_by_role("button", name="Save").click()
    expect(again.locator("#outbox")).to_contain_text("as soon as there is a network")
    Session.objects.all().delete()
    context.set_offline(False)
    expect(again.locator("#outbox")).to_contain_text("Sign in again, and it is sent.")
    looked_at(again, "outbox")
    again.close()

    sign_in(cast.operator)
    page.locator("#outbox").get_by_role("link", name="XX-NF 101").click()
    expect(page.locator("#refusals")).to_contain_text("Temperature recorder")
    page.fill("[name=recorder_verified_on]", "")
    page.evaluate("""() => { const real = fetch; let lost = false; window.fetch = async (...sent) => {
        const answer = await real(...sent);
        if (sent[1]?.method === "POST" && !lost) { lost = true; throw new TypeError("the answer is lost"); }
        return answer; }; }""")
    page.get_by_role("button", name="Save").click()
    expect(page.locator("#sent a")).to_have_text("XX-NF 101", timeout=60_000)
    first.refresh_from_db()
    assert (first.defects, set(first.pictures), len(first.sendings)) == (
        {"seals": "Torn"},
        {"plate", "marks", "seals"},
        1,
    )
    assert held(page) == 0


def test_a_fleet_goes_from_its_list_to_thirty_certificates_with_one_password(cast, page, sign_in):
    page.set_default_timeout(240_000)
    page.set_viewport_size(PHONE)
    sign_in(cast.operator)
    page.goto("/imports/")
    page.set_input_files("[name=file]", files(("fleet.csv", fleet_list(30))))
    page.locator("main form button.primary").click()
    page.locator("button[name=start]").click()
    page.get_by_role("link", name="Renew a fleet").click()
    page.fill("[name=place]", "The yard")
    looked_at(page, "new-job")
    page.get_by_role("button", name="Start the job").click()
    page.get_by_role("link", name="Drop in a day's logs").click()
    for renewal in Renewal.objects.all():
        saved(form_for(cast, renewal, files_of(None, scan=False), **SOUND))
    day = [each for n in range(101, 131) for each in logs(stem=f"XX-NF {n} ", first_serial=10 * n)]
    page.set_input_files("[name=logs]", files(*day))
    page.get_by_role("button", name="Upload").click()
    page.wait_for_selector("select")
    looked_at(page, "logs")
    page.get_by_role("button", name="Give them to these vehicles").click()
    page.get_by_role("button", name="Submit those that are ready: 30").click()
    page.get_by_text("Submitted: 30").wait_for()
    board = page.url
    sign_in(signer(cast))
    page.goto(board)
    page.fill("[name=password]", PASSWORD)
    looked_at(page, "board")
    page.get_by_role("button", name="Sign the ticked ones").click()
    page.get_by_text("Signed: 30").wait_for()
    issued = Document.objects.filter(kind="certificate", mark="FRC", valid_until=RENEWED)
    assert len({each.number for each in issued}) == len({each.vehicle_id for each in issued}) == 30


def test_a_vehicle_that_is_opened_again_with_no_network_goes_on_from_what_waits(cast, page, sign_in):
    job = fleet(cast, 1)
    sign_in(cast.operator)
    page.goto(f"/yard/jobs/{job.pk}/")
    expect(page.locator("#kept")).to_be_visible()
    page.context.set_offline(True)
    for visit in range(2):
        page.locator("a[data-keep]", has_text="XX-NF 101").click()
        if visit:
            expect(page.locator("[name=roof][value=sound]")).to_be_checked()
            page.wait_for_selector("#visit[data-ready]")
            page.check("[name=floor][value=defect]")
            page.fill("[name=floor_note]", "Holed")
            page.check("[name=outcome][value=repair]")
        else:
            inspect(page)
        page.get_by_role("button", name="Save").click()
        page.wait_for_url(f"**/yard/jobs/{job.pk}/")
    assert held(page) == 1
    page.context.set_offline(False)
    expect(page.locator("#sent a")).to_have_text("XX-NF 101", timeout=60_000)
    renewal = job.renewals.get()
    assert (renewal.defects, renewal.outcome, set(renewal.pictures)) == (
        {"floor": "Holed"},
        "repair",
        {"plate", "marks"},
    )
