"""A check from small loggers, with its end dragged. The logs are simulated."""

import os
from datetime import date
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.appliance_runs import started
from tests.calculations.test_yard import QUICK, pulled_down

pytestmark = pytest.mark.browser


def keep(page, name):
    if folder := os.environ.get("THERMWEB_TEST_SCREENSHOTS"):
        for width in (390, 1280):
            page.set_viewport_size({"width": width, "height": 900})
            page.screenshot(path=Path(folder, f"{name}-{width}.png"), full_page=True)


def test_the_files_are_dropped_in_and_the_end_is_dragged(page, cast, sign_in):
    vehicle = cast.vehicle(built_on=date(2018, 5, 1))
    run = started(cast, vehicle, "in_service", appliance=str(cast.appliance(vehicle).pk), mark="FRC")
    files = [{"name": name, "mimeType": "text/csv", "buffer": data} for name, data in pulled_down(QUICK).files.items()]
    sign_in(cast.operator)
    page.goto(f"/tests/{run.pk}/test/")
    page.set_input_files("[name=logs]", files)
    page.get_by_role("button", name="Save and continue").click()
    page.wait_for_url("**/columns/")
    keep(page, "yard-sides")
    page.get_by_role("button", name="Save and continue").click()
    expect(page.locator(".readout")).to_contain_text("every condition is met")
    keep(page, "yard-result")

    chart = page.locator("[data-period] svg").bounding_box()

    def at(minute):
        """The log runs for 520 min, from 56 to 744 of the chart's 760 units."""
        return chart["x"] + chart["width"] * (56 + 688 * minute / 520) / 760, chart["y"] + chart["height"] / 2

    page.mouse.move(*at(448))
    page.mouse.down()
    page.mouse.move(*at(240), steps=4)
    page.mouse.up()
    expect(page.locator(".readout")).to_contain_text("FRC: not decided")
    expect(page.locator("main")).to_contain_text("07:30 (found from the readings), and ended at 2026-06-16 10:0")
