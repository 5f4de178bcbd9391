"""Feeding a draft as `thermweb watch` does, without a second process."""

import zlib
from urllib.parse import urlencode

from calculations.simulation import as_csv, simulate
from tests.api.caller import ROOT, Caller
from thermweb.cli.feed_client import PIECE, ElsewhereError, TroubleError
from thermweb.runs import drafts
from thermweb.runs.logs import feeds, services
from thermweb.runs.logs.column_roles import proposed_mapping, set_mapping
from thermweb.runs.models import Run

NAME = "chamber.csv"


def log_of(hours=30, interval=300, fault=None, **options):
    """`fault` changes the readings in place, and is given the hour of each."""
    readings = simulate(conductance=40.0, hours=hours, interval=interval)
    if fault:
        fault(readings, readings.seconds / 3600)
    return as_csv(readings.seconds, readings.columns(), **options)


def until(content, hours, interval=300):
    """The file as it was at that hour."""
    return b"".join(content.splitlines(keepends=True)[: 3 + round(hours * 3600 / interval)])


def blank_draft(cast, **options):
    return drafts.start_run(vehicle=cast.vehicle(), actor=cast.operator, **options)


def fresh(run):
    return feeds.caught_up(Run.objects.get(pk=run.pk))


def feed(run, content, name=NAME):
    """Appends what the feed lacks of `content`."""
    held = feeds.feed_named(run, name)
    size = held.size if held else 0
    crc32 = zlib.crc32(content[:size])
    return feeds.append(run=run, actor=run.author, name=name, offset=size, crc32=crc32, data=content[size:])


def map_as_proposed(run):
    run = fresh(run)
    recording = services.recording_of(run)
    return set_mapping(run=run, actor=run.author, mapping=proposed_mapping(run, recording), recording=recording)


class InProcessClient:
    """Stands in for `FeedClient`. It loses the next request or answer when told to, and counts the bytes it sends."""

    piece = PIECE

    def __init__(self, run, name=NAME):
        self.test, self.path = run.pk, f"{ROOT}/tests/{run.pk}/feeds/{name}"
        self.client, self.lose, self.bytes = Caller(run.author).client, None, 0

    def replace(self, content, **query):
        return self.call("PUT", content, **query)

    def call(self, method, body=None, **query):
        lose, self.lose = self.lose, None
        if lose == "request":
            raise TroubleError("lost")
        self.bytes += len(body or b"")
        response = self.client.generic(method, f"{self.path}?{urlencode(query)}", body or b"")
        if response.status_code == 409 and response.json()["code"] == "conflict":
            raise ElsewhereError
        if lose == "answer" or response.status_code == 422:
            raise TroubleError(response.json().get("message", "lost"))
        assert response.status_code == 200, response.content
        return response.json()
