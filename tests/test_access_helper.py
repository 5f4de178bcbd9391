"""Every read of a station's rows goes through `access.own`, so that none can forget whose they are."""

import ast
from pathlib import Path

ROOT = Path(__file__).parents[1]


def filters_by_station(path):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        if isinstance(node, ast.Call) and getattr(node.func, "attr", "") in ("filter", "exclude", "get"):
            named = [each for each in node.keywords if (each.arg or "").split("__")[-1] in ("station", "station_id")]
            yield from (f"{path.name}:{node.lineno}" for each in named if "OuterRef" not in ast.unparse(each.value))


def test_only_the_access_helper_filters_by_station():
    sources = [path for top in ("thermweb", "reports") for path in (ROOT / top).rglob("*.py")]
    found = [place for path in sources if "migrations" not in path.parts for place in filters_by_station(path)]
    assert [place.split(":")[0] for place in found] == ["access.py"]
