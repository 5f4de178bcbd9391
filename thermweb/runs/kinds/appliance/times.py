"""Times that the operator reads off a log's clock, as seconds after its first reading."""

import re
from datetime import timedelta

from django.utils.translation import gettext as _

from calculations.errors import InputError
from calculations.steady.recording import Recording
from thermweb.common.i18n.dates import respelled
from thermweb.runs.logs.charts import time_shown


def seconds_at(text: str, recording: Recording, field: str) -> float:
    """`text` is as the charts label a time. Its date may be left out where the log has that time only once."""
    clock, last = recording.clock, recording.last
    values = {"text": respelled(text), "first": time_shown(clock, 0), "last": time_shown(clock, last)}
    labels, begun, ended = [text], clock.moment(0), clock.moment(last)
    if begun and ended and re.fullmatch(r"\d\d?:\d\d", text):
        days = (begun.date() + timedelta(n) for n in range((ended.date() - begun.date()).days + 1))
        labels = [f"{day} {text:0>5}" for day in days]
    try:
        if not re.search(r"\d:[0-5]\d", text):
            raise ValueError(text)
        found = [seconds for seconds in map(clock.seconds, labels) if 0 <= seconds <= last]
    except (ValueError, OverflowError):
        raise InputError(_("“%(text)s” is not a time such as %(last)s"), field, values=values) from None
    if not found:
        raise InputError(_("%(text)s is not in the log, which runs from %(first)s to %(last)s"), field, values=values)
    if len(found) > 1:
        raise InputError(
            _("%(text)s is in the log more than once: give the date, as in %(last)s"), field, values=values
        )
    return found[0]
