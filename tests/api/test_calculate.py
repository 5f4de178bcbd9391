import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from calculations.simulation import INSIDE_NAMES, OUTSIDE_NAMES, POWER_NAME, simulated_csv
from tests.api.caller import failure, invalid
from tests.cast import BOX, MEANS
from thermweb.cli.main import main

TYPED = {"method": "C", "body": BOX, "test": MEANS, "uncertainty": {"power": 5, "draws": 1000}}
WALL = {"worksheet": "wall", "layers": [{"thickness": 0.1, "conductivity": 0.025}]}
LOG = simulated_csv(conductance=40.0)


def logged(file, **more):
    log = {"file": file, "inside": INSIDE_NAMES, "outside": OUTSIDE_NAMES, "power": [POWER_NAME], **more}
    return json.dumps({"method": "B", "body": BOX, "test": {"log": log}})


def by_command(case, folder, capsys):
    (folder / "case.json").write_text(case)
    assert main(["calculate", str(folder / "case.json"), "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@pytest.mark.parametrize("case", [TYPED, WALL])
def test_the_answer_is_the_commands(chamber, tmp_path, capsys, case):
    assert chamber.ok("POST", "/calculate", case) == by_command(json.dumps(case), tmp_path, capsys)


def test_a_logged_case_comes_with_its_files(chamber, tmp_path, capsys):
    (tmp_path / "logs").mkdir()
    (tmp_path / "logs" / "a.csv").write_bytes(LOG)
    case = logged("logs/a.csv")
    expected = by_command(case, tmp_path, capsys)
    for part in (case, SimpleUploadedFile("case.json", case.encode())):
        assert chamber.upload("/calculate", {"a.csv": LOG}, case=part).json() == expected


def test_a_case_never_reads_the_servers_disk(chamber, tmp_path, monkeypatch):
    (tmp_path / "a.csv").write_bytes(LOG)
    monkeypatch.chdir(tmp_path)
    for name in ("a.csv", str(tmp_path / "a.csv")):
        assert failure(chamber.send("POST", "/calculate", logged(name))) == invalid("test.log.file")
        assert failure(chamber.upload("/calculate", {"b.csv": LOG}, case=logged(name))) == invalid("test.log.file")


def test_one_upload_does_not_stand_for_two_files(chamber):
    case = logged("one/a.csv", more_files=[{"file": "two/a.csv"}])
    assert failure(chamber.upload("/calculate", {"a.csv": LOG}, case=case)) == invalid("test.log.more_files.0.file")


def test_bad_input_is_refused_at_its_key(chamber):
    for case, field in (
        (TYPED | {"test": MEANS | {"power": -1}}, "test.power"),
        (TYPED | {"test": MEANS | {"power": float("nan")}}, "test.power"),
        (TYPED | {"colour": "red"}, "colour"),
        (WALL | {"worksheet": "roof"}, "worksheet"),
        ('{"test": {"power": 1, "power": 2}}', "test.power"),
    ):
        assert failure(chamber.send("POST", "/calculate", case)) == invalid(field)
    assert failure(chamber.upload("/calculate", {"a.csv": LOG})) == invalid("case")
