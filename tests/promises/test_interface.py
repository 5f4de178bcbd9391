"""Nothing that a release made public is gone or stricter. docs/reference/compatibility.md says what to do."""

import json

import pytest

from calculations import __version__, rounding
from tests.promises import addresses, command, library, openapi
from tests.promises.make_record import RECORDS

RELEASES = {path.stem: json.loads(path.read_text("utf-8")) for path in sorted(RECORDS.glob("*.json"))}
BREAKS = {
    "library": library.breaks,
    "command": lambda old: command.breaks(old, command.describe()),
    "addresses": lambda old: addresses.breaks(old, addresses.describe()),
    "openapi": lambda old: openapi.breaks(old, openapi.describe()),
}
# By release and part: each break that is meant, as the guard words it, and why.
MEANT = {
    ("1.0.0", "openapi"): {
        "Outlook.earliest: may now be null": "It named a time even where no waiting could make the test valid.",
    },
}


def test_this_release_has_left_its_record():
    assert __version__ in RELEASES, "run `python -m tests.promises.make_record`"


@pytest.mark.parametrize("part", BREAKS)
@pytest.mark.parametrize("release", RELEASES)
def test_what_was_released_still_holds(release, part):
    assert sorted(BREAKS[part](RELEASES[release][part])) == sorted(MEANT.get((release, part), ()))


def test_the_guard_fails_when_a_public_function_is_removed(monkeypatch):
    monkeypatch.delattr(rounding, "significant")
    with pytest.raises(AssertionError, match=r"calculations\.rounding\.significant: is gone"):
        test_what_was_released_still_holds("1.0.0", "library")
