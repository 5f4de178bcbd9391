"""From signing in to the downloaded report."""

from datetime import date

import pytest
from playwright.sync_api import expect

from calculations.simulation import simulated_csv
from tests.cast import BOX_AREA, PASSWORD, pdf_text
from thermweb.runs.models import Run

pytestmark = pytest.mark.browser


def onward(page, to):
    page.get_by_role("button", name="Save and continue").click()
    page.wait_for_url(to)


def log_file(seed=1, **options):
    return {
        "name": "simulated.csv",
        "mimeType": "text/csv",
        "buffer": simulated_csv(conductance=40.0, seed=seed, **options),
    }


@pytest.mark.real_pdf
def test_the_second_published_wagon(page, cast, sign_in):
    sign_in(cast.operator)
    page.get_by_role("link", name="New test").click()
    page.get_by_label("Registration").fill("Published wagon 2")
    onward(page, "**/dimensions/")

    page.get_by_label("Rounded roof").check()
    expect(page.locator("[name=inside_wall_height]")).to_be_visible()
    sizes = {
        "inside": ("15,34 15,34", "2,47 2,47", "2,635 2,635 2,63 2,62", "2,9 2,9"),
        "outside": ("15.75", "2.79", "2.915", "3.323"),
    }
    for side, values in sizes.items():
        for name, value in zip(("length", "width", "wall_height", "height"), values, strict=True):
            page.fill(f"[name={side}_{name}]", value)
    expect(page.locator("#preview")).to_contain_text("186.860")
    onward(page, "**/test/")

    page.get_by_label("Power W1").fill("1627")
    page.get_by_label("Inside temperature").fill("35,7")
    page.get_by_label("Outside temperature").fill("10,3")
    page.get_by_label("The test ended on").fill(str(date.today()))
    onward(page, "/tests/*/")
    page.get_by_role("button", name="Submit for review").click()
    expect(page.get_by_role("status")).to_contain_text("submitted")

    sign_in(cast.reviewer)
    page.get_by_role("link", name="Published wagon 2").click()
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_role("button", name="Approve and sign").click()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download the report").click()
    text = pdf_text(download.value.path().read_bytes())
    assert "K = 0.343" in text
    assert "No mark" in text  # its walls stood at 23.0 °C


def test_a_log_is_uploaded_mapped_and_its_period_dragged(page, cast, sign_in):
    run = cast.draft()
    sign_in(cast.operator)
    page.goto(f"/tests/{run.pk}/test/")
    page.get_by_label("Add logger files").set_input_files(log_file())
    held = []
    page.route("**/test/", lambda route: held.append(route), times=1)
    page.get_by_role("button", name="Save and continue").click()
    expect(page.locator("progress")).to_be_visible()
    held[0].continue_()
    page.wait_for_url("**/columns/")
    expect(page.get_by_label("Role: Te1 (°C)")).to_have_value("outside")
    page.get_by_role("button", name="Save and continue").click()
    expect(page.locator(".readout")).to_contain_text(f"{40 / BOX_AREA:.3f}")

    page.get_by_role("link", name="Charts and steady period").click()
    page.wait_for_load_state()
    chart = page.locator("[data-period] svg.chart").bounding_box()
    y = chart["y"] + chart["height"] / 2
    page.mouse.move(chart["x"] + 0.85 * chart["width"], y)
    expect(page.locator(".tooltip")).to_contain_text("Ti: 32.")
    page.mouse.down()
    page.mouse.move(chart["x"] + 0.3 * chart["width"], y, steps=4)
    page.mouse.up()
    expect(page.locator(".readout")).to_contain_text("a condition is not met")
    run.refresh_from_db()
    assert run.steady_end - run.steady_start == pytest.approx(12 * 3600, abs=1)
    page.get_by_role("button", name="Find the period for me").click()
    expect(page.locator(".readout")).to_contain_text("conditions unchecked: 2")


class Clicks:
    """Counts every press of the mouse, including those that only put the cursor in a field."""

    def __init__(self, page):
        self.count = 0
        page.expose_function("countClick", self._one)
        page.add_init_script("addEventListener('mousedown', () => countClick(), true)")

    def _one(self):
        self.count += 1


def test_a_repeat_takes_at_most_twelve_clicks_and_its_approval_three(page, cast, sign_in):
    cast.report(cast.logged(cast.vehicle(body_type="Known box")))
    clicks = Clicks(page)
    sign_in(cast.operator)
    page.get_by_role("link", name="Known box").click()
    page.get_by_label("Registration").click()
    page.keyboard.type("BOX-2")
    page.get_by_label("Serial number or VIN").click()
    page.keyboard.type("VIN-2")
    onward(page, "**/dimensions/")
    onward(page, "**/test/")
    with page.expect_file_chooser() as chooser:
        page.get_by_label("Add logger files").click()
    chooser.value.set_files(log_file(seed=2))
    onward(page, "/tests/*/")
    for each in page.get_by_label("It was met").all():
        each.click()
    page.get_by_role("button", name="Submit for review").click()
    expect(page.get_by_role("status")).to_contain_text("submitted")
    assert 1 <= clicks.count <= 12 - 2  # choosing the file in the system's dialogue takes two more

    clicks.count = 0
    sign_in(cast.reviewer)
    page.get_by_role("link", name="BOX-2").click()
    page.get_by_label("Your password").click()
    page.keyboard.type(PASSWORD)
    page.get_by_role("button", name="Approve and sign").click()
    expect(page.get_by_role("status")).to_contain_text("Approved")
    assert 1 <= clicks.count <= 3
    assert Run.objects.first().mark == "IR"


def test_the_keyboard_alone_is_enough(page, cast, sign_in):
    def reach(target):
        page.wait_for_load_state()
        target.wait_for()
        for _ in range(80):
            if target.evaluate("element => element === document.activeElement"):
                return
            page.keyboard.press("Tab")
        pytest.fail(f"Tab never reaches {target}")

    def enter(target, text=""):
        reach(target)
        page.keyboard.type(text)

    def confirm(to):
        with page.expect_navigation(url=to):
            page.keyboard.press("Enter")

    sign_in(cast.operator)
    reach(page.get_by_role("link", name="New test"))
    confirm("**/new/")
    enter(page.get_by_label("Registration"), "KEYS-1")
    confirm("**/dimensions/")
    for name in ("length", "width", "height"):
        enter(page.locator(f"[name=inside_{name}]"), "2")
    confirm("**/test/")
    for label, text in (("Power W1", "240"), ("Inside temperature", "32.5"), ("Outside temperature", "7.5")):
        enter(page.get_by_label(label), text)
    enter(page.get_by_label("The test ended on"), "01012026")
    confirm("/tests/*/")
    page.wait_for_load_state()
    for each in page.get_by_label("It was met").all()[:-1]:
        enter(each, " ")
    reach(page.get_by_label("It was met").last)
    page.keyboard.press("ArrowRight")  # a vehicle known by its registration alone can have no mark
    confirm("/tests/*/")

    sign_in(cast.reviewer)
    reach(page.get_by_role("link", name="KEYS-1"))
    confirm("/tests/*/")
    enter(page.get_by_label("Your password"), PASSWORD)
    confirm("/tests/*/")
    # For a cube by Method C, K = W/(Si·ΔT) − 2λ/a.
    assert (Run.objects.get().status, Run.objects.get().k) == ("approved", pytest.approx(0.4 - 0.025, abs=1e-4))


def test_the_pages_work_without_javascript(page, cast, live_server):
    plain = page.context.browser.new_page(base_url=live_server.url, java_script_enabled=False)
    plain.goto(f"/vehicles/{cast.vehicle(body={}).pk}/dimensions/")
    plain.fill("[name=username]", "operator")
    plain.fill("[name=password]", PASSWORD)
    plain.keyboard.press("Enter")
    plain.get_by_label("Tank").check()
    plain.get_by_role("button", name="Show this shape's fields").click()
    plain.fill("[name=outside_length]", "10")
    plain.fill("[name=outside_major_axis]", "2")
    plain.keyboard.press("Enter")
    expect(plain.locator("main")).to_contain_text("69.115")  # 22π
