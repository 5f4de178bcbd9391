"""Issuing a full report, against WeasyPrint's bare rendering of the same HTML, or against another checkout.

    issuing.py            the peer is handed the finished HTML and writes a plain PDF, in turns in one process
    issuing.py CHECKOUT   the peer is the approval of the same test by that checkout, with the Python of its .venv

Issuing is the whole approval on SQLite: lock, number, template, charts, PDF/A-3b with attachments, signature, storage
and audit trail.
"""

import gc
import os
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path
from statistics import median

ROUNDS = 7
ROOT = Path(__file__).resolve().parents[2]


def seconds(action):
    """On the clock and on the processor. Garbage that the action leaves is collected on its time, whoever runs it."""
    gc.collect()
    start = time.perf_counter(), time.process_time()
    action()
    gc.collect(1)
    return time.perf_counter() - start[0], time.process_time() - start[1]


def new_cast():
    import django

    django.setup()
    from tests.cast import Cast
    from thermweb.operations.database import migrate

    migrate()
    return Cast()


def submitted(cast):
    """Method C adds the conductivity study to the charts of the log."""
    return cast.submitted(cast.logged(method="C"))


def approval(cast, run):
    from reports.documents import issuing

    return seconds(lambda: issuing.approve(run=run, actor=cast.reviewer))


def against_weasyprint():
    cast = new_cast()
    from django.template.loader import render_to_string

    from reports.documents import rendering
    from thermweb.common.pdf import render
    from thermweb.runs.sheets.compose import frozen

    issued, bare = [], []
    for _ in range(ROUNDS + 1):
        run = submitted(cast)
        paper = rendering.report_paper(run.station_id, frozen(run.snapshot))
        issue = rendering.Issue("ATP-2026-0001", run.tested_on, "The reviewer", "http://localhost/v/" + "x" * 24, True)
        html = render_to_string("print/report.html", rendering.context_of(paper, issue))
        bare.append(seconds(lambda html=html: render.lay_out(html, {}).write_pdf())[0])
        issued.append(approval(cast, run)[0])
    print(f"pages: {len(render.lay_out(html, {}).pages)}; the first issue of a process: {issued[0]:.2f} s")
    ours, peer = median(issued[1:]), median(bare[1:])
    print(f"median of {ROUNDS}: issuing {ours:.2f} s, bare WeasyPrint {peer:.2f} s, ratio {ours / peer:.2f}")


def take_turns():
    """One approval for each line that comes in."""
    cast = new_cast()
    for _ in sys.stdin:
        print(*approval(cast, submitted(cast)), flush=True)


def against_checkout(other):
    times = [], []
    with ExitStack() as stack:
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        workers = [
            stack.enter_context(subprocess.Popen([python, __file__, "--take-turns", root], **pipes))
            for python, root in ((sys.executable, ROOT), (other / ".venv/bin/python", other))
        ]
        for turn in range(ROUNDS + 1):
            for index in (turn % 2, 1 - turn % 2):
                print(file=workers[index].stdin, flush=True)
                times[index].append([float(each) for each in workers[index].stdout.readline().split()])
    for column, name in enumerate(("clock", "processor")):
        ours, peer = (median(row[column] for row in each[1:]) for each in times)
        first = " and ".join(f"{each[0][column]:.2f}" for each in times)
        print(
            f"{name}, median of {ROUNDS}: {ours:.2f} s against {peer:.2f} s, ratio {ours / peer:.2f}; first {first} s"
        )


if __name__ == "__main__":
    arguments = sys.argv[1:]
    working = arguments[:1] == ["--take-turns"]
    sys.path.insert(0, arguments[1] if working else str(ROOT))
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(THERMWEB_DATA=folder, DATABASE_URL="", DJANGO_SETTINGS_MODULE="thermweb.settings")
        if working:
            take_turns()
        elif arguments:
            against_checkout(Path(arguments[0]).resolve())
        else:
            against_weasyprint()
