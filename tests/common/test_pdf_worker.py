import os
import signal
import subprocess
import sys

import pytest

from calculations.errors import InputError
from thermweb.common.pdf import render
from thermweb.common.pdf.worker import NICENESS, Worker

pytestmark = pytest.mark.process


def test_work_is_done_in_a_humbler_process_which_is_replaced_if_it_dies():
    worker = Worker()
    assert worker.run(os.getpid) == os.getpid()
    worker.in_own_process = True
    first = worker.run(os.getpid)
    assert first != os.getpid()
    assert worker.run(os.nice, 0) == min(os.nice(0) + NICENESS, 19)
    os.kill(first, signal.SIGKILL)
    assert worker.run(os.getpid) not in (first, os.getpid())


def test_the_process_ends_with_a_server_that_is_killed():
    """It shares the server's standard output, so that `run` returns only once both have ended."""
    server = (
        "import os; from thermweb.common.pdf.worker import Worker; worker = Worker(); worker.in_own_process = True; "
        "print(worker.run(abs, -7), flush=True); os.kill(os.getpid(), 9)"
    )
    assert subprocess.run([sys.executable, "-c", server], capture_output=True, timeout=90).stdout == b"7\n"


def test_a_pdf_and_a_refusal_both_come_back_from_it(monkeypatch):
    monkeypatch.setattr(render, "renderer", Worker())
    monkeypatch.setattr(render, "render_to_string", lambda template, context: template)
    render.renderer.in_own_process = True
    assert render.render_pdf("K", {}).startswith(b"%PDF")
    with pytest.raises(InputError, match="U\\+E000") as refusal:
        render.render_pdf("\ue000", {})
    assert "%(letters)s" in refusal.value.text
