"""`thermweb read-log`."""

import argparse
import json

import pytest

from calculations.errors import InputError
from thermweb.cli import read_log


@pytest.fixture
def run(tmp_path, capsys):
    path = tmp_path / "log.csv"
    path.write_text("Time,Ti (F),Te (C),Spare (C)\n05/06/2026 08:00,50,1200,NAN\n05/06/2026 08:30,68,7,NAN\n")
    parser = argparse.ArgumentParser()
    read_log.add_arguments(parser)

    def run(*flags):
        assert read_log.run(parser.parse_args([str(path), *flags])) == 0
        return capsys.readouterr().out

    return run


def test_json(run):
    result = json.loads(run("--date-order", "dmy", "--json"))
    assert (result["rows"], result["start"], result["duration"]) == (2, "2026-06-05T08:00:00", 1800)
    assert [(c["valid"], c["mean"]) for c in result["channels"]] == [(2, 15), (2, 603.5), (0, None)]
    assert any("implausible" in warning for warning in result["warnings"])


def test_for_people(run):
    assert "2 rows over 0.50 h" in run("--date-order", "dmy")


def test_a_question_names_its_flag(run):
    with pytest.raises(InputError, match="Use --date-order dmy or --date-order mdy"):
        run()
