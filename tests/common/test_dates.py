from datetime import UTC, date, datetime, timedelta, timezone

import pytest
from django.core.exceptions import ValidationError
from django.utils.timezone import override as in_zone
from hypothesis import given, settings
from hypothesis import strategies as st

from thermweb.common.forms.fields import ClockField, DateTimeField, MeasurementsField, NumberField
from thermweb.common.i18n import dates
from thermweb.common.i18n.languages import speaking
from thermweb.common.i18n.typed_dates import parse_day, parse_moment

DAYS = st.dates(date(1900, 1, 1), date(2199, 12, 31))
KEYS = st.sampled_from(list(dates.FORMATS))


@pytest.mark.parametrize("key", dates.FORMATS)
@pytest.mark.parametrize(
    "text",
    [
        *("2026-03-14", "2026/3/14", "2026.03.14", "20260314", " 2026–03–14 ", "14.03.2026", "14. 3. 2026."),
        *("14/03/2026", "03/14/2026", "14-03-2026", "14032026", "14 March 2026", "Mar 14th, 2026", "14-MAR-2026"),
    ],
)
def test_a_date_that_can_mean_only_one_day_is_read_in_every_format(key, text):
    with speaking("en", key):
        assert parse_day(text) == date(2026, 3, 14)


@pytest.mark.parametrize(
    ("language", "text"),
    [("fr", "1er aout 2026"), ("ru", "1 августа 2026 г."), ("ru", "01.08.2026 г."), ("es", "1 de agosto de 2026")],
)
def test_a_date_is_read_as_its_language_writes_it(language, text):
    with speaking(language):
        assert parse_day(text) == date(2026, 8, 1)


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("d/m/y", "03/04/2026", date(2026, 4, 3)),
        ("m/d/y", "03/04/2026", date(2026, 3, 4)),
        ("y-m-d", "03.04.2026", date(2026, 4, 3)),
        ("y-m-d", "03/04/2026", "Is 03/04/2026 3 April or 4 March. Type 2026-04-03 or 2026-03-04"),
        ("m/d/y", "03.04.2026", "Type 04/03/2026 or 03/04/2026"),
        ("d.m.y", "14.03.26", "four digits, as in 14.03.2026"),
        ("y-m-d", "26-03-14", "four digits"),
        ("y-m-d", "14 March 26", "four digits"),
        ("d.m.y", "03.13.2026", "not a date"),
        ("d.m.y", "29.02.2026", "not a date"),
        ("y-m-d", "2026-14-03", "not a date"),
        ("d.m.y", "14.03", "not a date"),
        ("d.m.y", "14 Ju 2026", "not a date"),
        ("d.m.y", "14.03.0026", "year 26 cannot be right"),
    ],
)
def test_the_own_order_decides_and_the_rest_is_asked_about(key, text, expected):
    with speaking("en", key):
        if isinstance(expected, date):
            assert parse_day(text) == expected
        else:
            with pytest.raises(ValidationError, match=expected):
                parse_day(text)


@settings(derandomize=True)
@given(DAYS, KEYS)
def test_what_is_shown_is_read_back_and_dots_and_iso_are_never_misread(day, key):
    with speaking("en", key):
        assert parse_day(dates.day(day)) == parse_day(day.isoformat()) == day
        if key != "m/d/y" or day.day > 12:
            assert parse_day(f"{day:%d.%m.%Y}") == day


@settings(derandomize=True)
@given(st.text("0123456789.-/: TZ+hpmar²٣", max_size=25), KEYS)
def test_any_text_is_read_or_refused(text, key):
    for parse in (parse_day, parse_moment):
        with speaking("en", key):
            try:
                year = parse(text).year
            except ValidationError:
                continue
        assert str(year) in text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("24.10.2026 18:00", datetime(2026, 10, 24, 18)),
        ("24/10/2026, 18h05", datetime(2026, 10, 24, 18, 5)),
        ("10/24/2026 12:30 a.m.", datetime(2026, 10, 24, 0, 30)),
        ("10/24/2026 12:30 PM", datetime(2026, 10, 24, 12, 30)),
        ("2026-10-24T18:00:07.250Z", datetime(2026, 10, 24, 18, 0, 7, 250000, UTC)),
        ("25.10.2026 02:30+01:00", datetime(2026, 10, 25, 2, 30, tzinfo=timezone(timedelta(hours=1)))),
    ],
)
def test_times(text, expected):
    assert parse_moment(text) == expected


@pytest.mark.parametrize("text", ["24.10.2026", "2026-10-24", "24.10.2026 25:00", "24.10.2026 18:00 AM", "18:00"])
def test_a_time_needs_both_parts(text):
    with pytest.raises(ValidationError, match="not a date with a time"):
        parse_moment(text)


def test_the_hour_that_comes_twice_keeps_its_offset():
    field, second = DateTimeField(), datetime(2026, 10, 25, 1, 30, tzinfo=UTC)
    with speaking("en", "d.m.y"), in_zone("Europe/Berlin"):
        shown = field.widget.format_value(field.prepare_value(second))
        assert (shown, field.clean(shown)) == ("25.10.2026 02:30+01:00", second)
        with pytest.raises(ValidationError, match="add the offset"):
            field.clean("25.10.2026 02:30")


def test_a_time_on_a_logs_clock_is_kept_as_iso():
    with speaking("en", "d.m.y"):
        cleaned = [ClockField().clean(text) for text in ("24.10.2026 18:00", "14:20", "1026:30", "")]
    assert cleaned == ["2026-10-24 18:00", "14:20", "1026:30", ""]


@pytest.mark.parametrize(
    ("language", "day"), [("en", "2026-03-14"), ("fr", "14/03/2026"), ("es", "14/03/2026"), ("ru", "14.03.2026")]
)
def test_each_language_has_its_usual_format(language, day):
    with speaking(language):
        assert dates.respelled("2026-03-14 08:00") == f"{day} 08:00"
        assert dates.respelled("log 2026-03-14.csv") == "log 2026-03-14.csv"
        assert dates.slashed(date(2026, 3, 14)) == "2026/03/14"


def test_numbers_are_offered_with_the_languages_mark_and_read_back():
    with speaking("fr"):
        assert MeasurementsField().prepare_value([2.5, 2.635]) == "2,5  2,635"
        large = NumberField(large=True)
        assert (large.prepare_value(1.08), large.clean(large.prepare_value(1.085))) == ("1,08", 1.085)
