"""Slow work in a process of its own, so that it takes neither the interpreter nor a core from the pages."""

import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from multiprocessing.connection import wait
from typing import Any, TypeVar

Result = TypeVar("Result")

# A third of a page's share of a busy core. At less, a signature would hold its locks for long.
NICENESS = 5


class Worker:
    """One call at a time. It is made in the caller's process unless `in_own_process` is set, as a server does."""

    def __init__(self) -> None:
        self.in_own_process = False
        self._turn = threading.Lock()
        self._pool: ProcessPoolExecutor | None = None

    def run(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """The function must be importable and change nothing, since it is called again if its process has died."""
        with self._turn:
            if not self.in_own_process:
                return function(*arguments)
            try:
                return self._send(function, arguments)
            except BrokenExecutor:
                self._pool = None
                return self._send(function, arguments)

    def _send(self, function: Callable[..., Result], arguments: tuple[Any, ...]) -> Result:
        # Spawned, since a fork would copy the locks that other threads hold.
        self._pool = self._pool or ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _settle)
        return self._pool.submit(function, *arguments).result()


def _settle() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the server's to act on
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    if server := multiprocessing.parent_process():
        threading.Thread(target=_end_with, args=(server.sentinel,), daemon=True).start()


def _end_with(sentinel: int) -> None:
    """A server that is killed cannot stop its pool."""
    wait([sentinel])
    os._exit(0)
