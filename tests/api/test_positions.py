from tests.api.caller import failure
from thermweb.runs.sheets.compose import sheet_of


def test_a_mapping_takes_positions(cast, chamber):
    run = cast.logged()
    path = f"/tests/{run.pk}/mapping"
    change = {key: chamber.get(path)[key] for key in ("version", "mapping")}
    change["mapping"]["Ti1 (°C)"]["position"] = "attic"
    assert failure(chamber.send("PUT", path, change))[2] == "mapping.Ti1 (°C).position"
    change["mapping"]["Ti1 (°C)"]["position"] = "middle-top"
    assert chamber.ok("PUT", path, change)["mapping"]["Ti1 (°C)"]["position"] == "middle-top"
    run.refresh_from_db()
    assert sheet_of(run).positions == {"Ti1 (°C)": "middle-top"}
