from dataclasses import replace

import pytest
from django.core.management import CommandError, call_command

from calculations import __version__, published, worked
from tests.cast import pdf_text

pytestmark = pytest.mark.django_db


def test_the_record_has_published_against_computed_with_versions_and_misprints(tmp_path):
    call_command("validate", tmp_path / "record.pdf")
    text = pdf_text((tmp_path / "record.pdf").read_bytes())
    assert all(part in text for part in ("262.749 262.7", f"Thermweb {__version__}", "scipy", "0.06024076"))
    assert "disagrees" not in text
    with_source, without = text.split("Examples with no published figure")
    assert "First wagon" in with_source and "Two compartments" in without and "First wagon" not in without


@pytest.mark.parametrize("kind", [published, worked])
def test_a_figure_that_disagrees_fails_the_command_and_is_marked(kind, tmp_path, monkeypatch):
    example = published.EXAMPLES[0]
    wrong = replace(example, figures=(replace(example.figures[0], published=9.0),))
    for each in (published, worked):
        monkeypatch.setattr(each, "EXAMPLES", (wrong if each is kind else example,))
    with pytest.raises(CommandError, match="0 of 1"):
        call_command("validate", tmp_path / "record.pdf")
    assert "Do not use this installation" in pdf_text((tmp_path / "record.pdf").read_bytes())
