"""Whatever the dialect, the numbers come back; whatever the bytes, the answer is a log or a message."""

from datetime import datetime, timedelta

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from calculations.errors import InputError
from calculations.logs.health import health_warnings
from calculations.logs.reader import read_log

SAMPLES = [
    b'Title\n"Time","Ti (C)","W"\n"2026-03-14 08:00:00",32.5,1480\n"2026-03-14 08:05:00",NAN,1490\n',
    b"Datum;Zeit;ms;Ti\n;;;degF\n14.03.26;23:59;0;32,5\n15.03.26;00:04;500;+ 1,5\n",
    b"Date\t2026/03/14\nTime\t08:00:00\nDelta_X\t1\nX_Value\tA\tX_Value\tB\n0\t1.5\t0\t2.5\n1\t3.5\t2\t4.5\n",
]
PIECES = [b"", b",", b";", b"\t", b"\n", b"\r", b'"', b" ", b":", b"-", b"9", b"99999", b"e99", b"\xb0", b"\x00", b"x"]


@settings(derandomize=True, deadline=None, database=None, max_examples=80)
@given(
    rows=st.lists(st.tuples(*[st.integers(-9999, 99999)] * 3), min_size=1, max_size=6),
    dialect=st.sampled_from([",.", ";.", ";,", "\t.", "\t,"]),
    spelling=st.sampled_from(["%Y-%m-%dT%H:%M:%S", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M:%S %p", "%d %b %Y %H:%M"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    ending=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from([[], ["K test, 14.03.2026; bay 2", ""]]),
    quote=st.sampled_from(["", '"']),
)
def test_every_dialect_gives_the_same_numbers(rows, dialect, spelling, encoding, ending, title, quote):
    separator, mark = dialect
    start = datetime(2026, 3, 14, 23, 50)
    table = [["Time", "Innen [°C]", "Außen [°C]", "P [W]"]]
    for step, row in enumerate(rows):
        stamp = (start + timedelta(minutes=5 * step)).strftime(spelling)
        table.append([stamp, *(f"{value / 100:.2f}".replace(".", mark) for value in row)])
    lines = [separator.join(quote + cell + quote for cell in row) for row in table]
    log = read_log(ending.join([*title, *lines, ""]).encode(encoding))
    assert log.start == start
    assert [channel.name for channel in log.channels] == table[0][1:]
    assert_allclose(log.seconds, 300 * np.arange(len(rows)))
    assert_allclose([channel.values for channel in log.channels], np.transpose(rows) / 100)


@settings(derandomize=True, deadline=None, database=None, max_examples=250)
@given(
    sample=st.sampled_from(SAMPLES),
    edits=st.lists(st.tuples(st.integers(0, 95), st.integers(0, 8), st.sampled_from(PIECES)), max_size=4),
)
def test_damage_gives_a_sound_log_or_a_message(sample, edits):
    for place, removed, piece in edits:
        sample = sample[:place] + piece + sample[place + removed :]
    try:
        log = read_log(sample)
    except InputError as error:
        assert error.message.startswith("Line ")
        return
    assert log.seconds[0] == 0
    assert (np.diff(log.seconds) >= 0).all()
    assert all(c.values.shape == log.seconds.shape and not np.isinf(c.values).any() for c in log.channels)
    health_warnings(log)


@settings(derandomize=True, deadline=None, database=None, max_examples=100)
@given(opening=st.sampled_from([b"", b"PK\x03\x04", b"\xff\xfe"]), rest=st.binary(max_size=200))
def test_arbitrary_bytes_are_refused_with_a_message(opening, rest):
    try:
        read_log(opening + rest)
    except InputError as error:
        assert error.message
