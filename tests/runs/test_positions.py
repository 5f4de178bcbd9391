"""Where each sensor hangs: entering it, remembering it and drawing it."""

from xml.etree import ElementTree

from calculations.steady.analysis import SensorSummary
from tests.cast import signed_in
from tests.forms import errors, send
from thermweb.common.drawing import svg
from thermweb.runs.logs import services
from thermweb.runs.sheets.compose import sheet_of
from thermweb.runs.sheets.sensor_map import sensor_maps


def place(cast, run, positions):
    names = list(services.recording_of(run).tracks)
    fields = {f"position_{names.index(name)}": position for name, position in positions.items()}
    return send(signed_in(cast.operator), f"/tests/{run.pk}/columns/", fields)


def test_positions_are_remembered_for_the_logger(cast):
    positions = {"Ti1 (°C)": "front-top-left", "Te1 (°C)": "front-top-left", "Te2 (°C)": "middle-top"}
    assert place(cast, cast.logged(), positions).status_code == 302
    assert sheet_of(cast.logged(cast.vehicle(registration="BOX-2"))).positions == positions


def test_a_position_is_for_one_sensor_of_a_side(cast):
    run = cast.logged()
    power = next(name for name, use in run.mapping.items() if use["role"] == "power")
    twice, meter = errors(place(cast, run, dict.fromkeys(("Ti1 (°C)", "Ti2 (°C)", power), "rear-top"))).values()
    assert twice == "“Ti2 (°C)” and “Ti1 (°C)” have the same position."
    assert "is no inside or outside sensor" in meter


def test_a_warm_corner_stands_out_where_it_is():
    means = {"<warm>": 33.4, "a": 32.4, "b": 32.4, "c": 32.4, "d": 32.4, "e": 32.4, "dead": None}
    sensors = [SensorSummary(name, "inside", None, mean) for name, mean in means.items()]
    positions = {"<warm>": "rear-top-left", "a": "front-bottom-left", "dead": "middle-top"}
    (drawn,) = sensor_maps(sensors, positions, tank=False)
    picture = ElementTree.fromstring(drawn)
    warm, usual, _dead = picture.findall("{*}rect")
    assert (warm.get("fill"), usual.get("fill")) == (svg.WARM, svg.PAPER)
    assert float(warm.get("x")) > float(usual.get("x")) and float(warm.get("y")) < float(usual.get("y"))
    assert [each.text for each in picture.findall("{*}text")][-6:] == ["<warm>", "33.40", "a", "32.40", "dead", "–"]
