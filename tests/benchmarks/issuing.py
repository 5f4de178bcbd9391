"""Issuing a full report, against WeasyPrint, which is handed the finished HTML and writes a plain PDF. They take turns.

Issuing is the whole approval on SQLite: lock, number, template, charts, PDF/A-3b with attachments, signature, storage
and audit trail.
"""

import gc
import os
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

ROUNDS = 7
ROOT = Path(__file__).resolve().parents[2]


def seconds(action):
    """Garbage that the action leaves is collected on its time, whoever runs it."""
    gc.collect()
    start = time.perf_counter()
    action()
    gc.collect(1)
    return time.perf_counter() - start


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
        bare.append(seconds(lambda html=html: render.lay_out(html, {}).write_pdf()))
        issued.append(approval(cast, run))
    print(f"pages: {len(render.lay_out(html, {}).pages)}; the first issue of a process: {issued[0]:.2f} s")
    ours, peer = median(issued[1:]), median(bare[1:])
    print(f"median of {ROUNDS}: issuing {ours:.2f} s, bare WeasyPrint {peer:.2f} s, ratio {ours / peer:.2f}")


if __name__ == "__main__":
    sys.path.insert(0, str(ROOT))
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(THERMWEB_DATA=folder, DATABASE_URL="", DJANGO_SETTINGS_MODULE="thermweb.settings")
        against_weasyprint()
