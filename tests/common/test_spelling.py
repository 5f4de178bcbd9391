"""The key under which spellings are equal."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from thermweb.common.spelling import fold


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("M-AB 1234", "mab1234"),
        ("M\u2011AB\u00a01234\u200b", "MAB1234"),
        ("ＭＡＢ１２３４", "MAB1234"),
        ("Söhne", "Sohne"),
        ("So\u0308hne", "SÖHNE"),
        ("Straße", "STRASSE"),
        ("STRAẞE", "strasse"),
        ("Łódź", "Lodz"),
        ("Sørensen", "Sorensen"),
        ("Cœur", "COEUR"),
        ("Işık İzmir", "ISIK IZMIR"),
        ("а 123 вс 77", "A123BC77"),
        ("Берёзка", "БЕРЕЗКА"),
        ("Οδός", "ΟΔΟΣ"),
    ],
)
def test_two_spellings_have_one_key(one, other):
    assert fold(one) == fold(other) != ""


@pytest.mark.parametrize(("one", "other"), [("AB 10", "AB 1O"), ("Луч", "Меч"), ("007", "7"), ("冷藏", "冷冻")])
def test_other_letters_and_digits_stay_apart(one, other):
    assert fold(one) != fold(other)


@given(st.text(st.characters(max_codepoint=0x52F)), st.text(st.characters(max_codepoint=0x52F)))
def test_the_key_of_a_part_is_a_part_of_the_key(start, end):
    assert fold(start + end) == fold(start) + fold(end)
