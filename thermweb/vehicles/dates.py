"""Dates that cannot be true."""

from datetime import date, timedelta

from django.utils import timezone
from django.utils.translation import gettext as _

from calculations import atp
from thermweb.common.i18n.dates import respelled

# A new vehicle is often tested before it is registered.
LONGEST_WAIT_FOR_SERVICE = timedelta(days=366)


def impossible_day(day: date) -> str | None:
    """Why no test or inspection under ATP can have been made on this day."""
    if day < atp.AGREED_ON:
        return _("%(day)s is before ATP was agreed, in %(year)d.") % {"day": respelled(day), "year": atp.AGREED_ON.year}
    return None


def not_a_past_day(day: date) -> str | None:
    """As `impossible_day`, for something that is recorded only once it has happened."""
    return _("This day is still to come.") if day > timezone.localdate() else impossible_day(day)


def impossible_dates(built: date | None, in_service: date | None) -> dict[str, str]:
    """What is wrong with a vehicle's dates, by field."""
    today, found = timezone.localdate(), {}
    if built and built > today:
        found["built_on"] = _("The body's date built is still to come.")
    if in_service and in_service > today + LONGEST_WAIT_FOR_SERVICE:
        found["first_in_service"] = _("The first day in service is more than a year away.")
    elif built and in_service and in_service < built:
        found["first_in_service"] = _(
            "The vehicle cannot be in service before its body was built. Give its first day with this body."
        )
    return found


def built_together(one: date, other: date) -> bool:
    """In one month. 1 January fits its whole year, since that is how a year alone is stored."""
    return one.year == other.year and (one.month == other.month or date(one.year, 1, 1) in (one, other))


def more_exact(kept: date | None, other: date | None) -> date | None:
    """`kept`, unless it is blank or only the first day of the year or the month in which `other` lies."""
    return other if other and kept in (None, other.replace(day=1), other.replace(month=1, day=1)) else kept
