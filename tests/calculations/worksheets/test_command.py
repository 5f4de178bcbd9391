import json
import re
from pathlib import Path

import pytest

from thermweb.cli.main import main

MANUAL = Path(__file__).parents[3] / "docs" / "reference" / "worksheets.md"
WALL = {"worksheet": "wall", "inside_film": 10, "layers": [{"thickness": 0.06, "conductivity": 0.025}]}


@pytest.fixture
def calculate(tmp_path, capsys):
    def run(case, *options):
        (path := tmp_path / "case.json").write_text(json.dumps(case))
        return main(["calculate", str(path), *options]), *capsys.readouterr()

    return run


def test_json_for_programs_and_text_for_people(calculate):
    assert json.loads(calculate(WALL, "--json")[1])["u"] == pytest.approx(0.4)
    status, text, _ = calculate(WALL)
    assert status == 0
    assert re.search(r"\* Transmittance +0\.4000 W/m²K +U = 1/ΣR", text)
    assert "32.50 to 31.50 °C" in text


def test_an_unknown_worksheet_is_bad_input(calculate):
    assert calculate({"worksheet": "boiler"}) == (
        2,
        "",
        "thermweb: worksheet: must be one of wall, exchanger, condenser\n",
    )


def test_the_manuals_examples_give_the_figures_that_it_prints(calculate):
    examples = re.findall(
        r"```json\n(.*?)```\s+This gives [^=]+= ([\d.]+)", MANUAL.read_text(encoding="utf-8"), re.DOTALL
    )
    assert len(examples) == 3
    for case, figure in examples:
        assert f" {figure} " in calculate(json.loads(case))[1]
