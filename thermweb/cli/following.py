"""Keeping a feed equal to a file that another program writes. All that is remembered here can be had again."""

import hashlib
import os
import time
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

from calculations.errors import InputError
from calculations.logs.limits import check_size

from .feed_client import ElsewhereError, FeedClient, TroubleError

EDGE = 65_536  # bytes at either end of what was sent, which are compared at every look
WHOLE_EVERY = 300  # s between comparisons of all that was sent
AT_REST = 0.2  # s for which a rewritten file must stay as it is
LOOKS_AT_A_SHORT_FILE = 5  # before it is taken for a new one, and not for one that is being rewritten
REWRITE_RATE = 200_000  # bytes a second, on average, of a file that is rewritten again and again

OUTCOMES = {
    "same": "The logger rewrites its file, so all of it is sent each time. No reading has changed.",
    "altered": "Readings that were sent have changed in the file. The test has the new ones and keeps the old file.",
    "new": "This is a new file. The test keeps the earlier one as a log of its own, and goes on with this.",
}
SHORTER = "The file is shorter than what the test holds. The test keeps its rows, and takes more once there are any."


@dataclass(frozen=True)
class Sent:
    """What the feed holds."""

    size: int = 0
    crc32: int = 0
    head: bytes = b""
    tail: bytes = b""

    def plus(self, data: bytes) -> "Sent":
        head, tail = (self.head + data[:EDGE])[:EDGE], (self.tail + data[-EDGE:])[-EDGE:]
        return Sent(self.size + len(data), zlib.crc32(data, self.crc32), head, tail)

    def has_its_edges_in(self, file: BinaryIO) -> bool:
        head = file.read(len(self.head))
        file.seek(self.size - len(self.tail))
        return head == self.head and file.read(len(self.tail)) == self.tail


def whole_lines(data: bytes) -> bytes:
    """In any encoding. In UTF-16 and UTF-32, zero bytes may follow the end of a line.

    >>> whole_lines(b"1,2\\r\\n3,"), whole_lines("1\\n2".encode("utf-16-le"))
    (b'1,2\\r\\n', b'1\\x00\\n\\x00')
    """
    end = max(data.rfind(b"\n"), data.rfind(b"\r")) + 1
    return data if end and not data[end:].strip(b"\0") else data[: end + (end > 0 and data[end] == 0)]


class Follower:
    def __init__(self, path: Path, client: FeedClient, say: Callable[[str], None]) -> None:
        self.path, self.client, self.say = path, client, say
        self.sent: Sent | None = None
        self._unfinished = b""
        self._stamp: tuple[int, ...] = ()
        self._compared_at = self._may_replace_at = 0.0
        self._looks_at_a_short_file = 0
        self._has_begun = self._is_behind = self._was_overtaken = self._was_troubled = False

    def look(self, *, last: bool = False) -> bool:
        """Sends what is new, and tells whether that was all. The `last` look holds nothing back.

        Raises `TroubleError` where another look may do better, and `InputError` where none will.
        """
        try:
            return self._look(last)
        except ElsewhereError:
            # Unless an answer of ours was lost, a second watcher is at work. It is welcome if it has the same file.
            self._was_overtaken = self.sent is not None and not self._was_troubled
            self.sent, self._is_behind, self._was_troubled = None, False, False
            return False
        except TroubleError:
            self._was_troubled = True
            raise
        except OSError as error:
            raise TroubleError(f"{self.path} cannot be read ({error.strerror or error})") from None

    def _look(self, last: bool) -> bool:
        with self.path.open("rb") as file:  # never for longer than the reading takes: the logger may need to rename it
            status = os.fstat(file.fileno())
            check_size(status.st_size, str(self.path))
            stamp, now = (status.st_ino, status.st_size, status.st_mtime_ns), time.monotonic()
            due = last or now - self._compared_at > WHOLE_EVERY
            if self._is_behind and stamp == self._stamp and not due:
                return True
            edited = stamp != self._stamp and self.sent is not None and status.st_size <= self.sent.size
            quick = self.sent is not None and not (due or edited) and self.sent.has_its_edges_in(file)
            if not quick:
                file.seek(0)
            data = file.read()
        self._stamp = stamp
        if not quick:
            self._compared_at = now
            if not self._lined_up(data, last):
                return self._is_behind
        assert self.sent is not None
        return self._append(data if quick else data[self.sent.size :], last)

    def _append(self, new: bytes, last: bool) -> bool:
        """A line with no end waits for one look, since its logger is most likely still writing it."""
        ready = new if last or new == self._unfinished else whole_lines(new)
        self._unfinished = new[len(ready) :]
        for at in range(0, len(ready), piece := self.client.piece):
            assert self.sent is not None
            self.client.call("POST", ready[at : at + piece], offset=self.sent.size, crc32=self.sent.crc32)
            self.sent = self.sent.plus(ready[at : at + piece])
        return not self._unfinished

    def _lined_up(self, content: bytes, last: bool) -> bool:
        """Whether the file begins with what the feed holds, or has been made to."""
        if self.sent and self.sent == Sent().plus(content[: self.sent.size]):
            return True
        self._has_begun |= bool(self.sent and self.sent.size)
        self.sent, self._is_behind = None, False
        if not last and time.monotonic() < self._may_replace_at:
            return False
        feed = self.client.call("GET", first=len(content))
        if self._has_begun and not feed["size"]:
            raise InputError(f"test {self.client.test} takes no more of this file. Its feed has been ended")
        if hashlib.sha256(content[: feed["size"]]).hexdigest() != feed.get("sha256"):
            return self._replace(content, feed["size"], feed["crc32"], last)
        self._was_overtaken = False
        if len(content) >= feed["size"]:
            self.sent, self._looks_at_a_short_file = Sent().plus(content[: feed["size"]]), 0
            return True
        if self._stays_short():
            self.say(SHORTER)
            self._is_behind = True
        return False

    def _stays_short(self) -> bool:
        self._looks_at_a_short_file += 1
        return self._looks_at_a_short_file >= LOOKS_AT_A_SHORT_FILE

    def _replace(self, content: bytes, size: int, crc32: int, last: bool) -> bool:
        if self._was_overtaken:
            raise InputError(f"another program feeds test {self.client.test} a different file of this name", "--name")
        if len(content) < size and not self._stays_short():
            return False
        time.sleep(AT_REST)
        if self.path.read_bytes() != content:
            return False
        self._may_replace_at = time.monotonic() + len(content) / REWRITE_RATE
        outcome = self.client.replace(content, offset=size, crc32=crc32).get("outcome")
        if outcome not in OUTCOMES:
            return False
        self.say(OUTCOMES[outcome])
        self.sent, self._looks_at_a_short_file = Sent().plus(content), 0
        return True
