import pytest
from django.core.exceptions import ValidationError
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from thermweb.common.i18n.numbers import fixed, parse_number, split_numbers, typed


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("2.45", 2.45),
        ("2,45", 2.45),
        (" −0,5 ", -0.5),
        (",5", 0.5),
        ("1 080", 1080),
        ("1\u202f080,5", 1080.5),
        ("2,635", 2.635),
    ],
)
def test_a_comma_or_a_point(text, value):
    assert parse_number(text) == value


@pytest.mark.parametrize("text", ["nan", "inf", "1e999", "1.080,5", "2..4", "2 4", "12 m", "٣", "1_0"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(ValidationError, match="not a number"):
        parse_number(text)


@pytest.mark.parametrize("text", ["1,627", "1.627"])
def test_a_possible_thousands_mark_is_asked_about(text):
    with pytest.raises(ValidationError) as caught:
        parse_number(text, large=True)
    assert "1627" in caught.value.messages[0]
    assert parse_number(text + "0", large=True) == 1.627


def test_repeated_measurements():
    assert [*map(parse_number, split_numbers("2,635 2.635;2,63, 2.62"))] == [2.635, 2.635, 2.63, 2.62]


@settings(derandomize=True, max_examples=200)
@given(st.decimals(-(10**6), 10**6, places=3).map(float), st.booleans())
def test_what_a_form_shows_reads_back_the_same(value, large):
    assert parse_number(typed(value, large=large), large=large) == value


@pytest.mark.parametrize(("language", "text"), [("en", "−0.41"), ("fr", "−0,41"), ("ru", "−0,41")])
def test_each_language_has_its_decimal_mark(language, text):
    with translation.override(language):
        assert fixed(-0.405, 2) == text
