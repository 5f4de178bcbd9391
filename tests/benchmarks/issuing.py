"""Issuing a full report, against WeasyPrint's bare rendering of the same HTML.

Issuing is the whole approval on SQLite: lock, number, template, charts, PDF/A-3b with attachments, signature, storage
and audit trail. The peer is handed the finished HTML and writes a plain PDF. The two take turns in one process.
"""

import os
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

ROUNDS = 7


def seconds(action):
    start = time.perf_counter()
    action()
    return time.perf_counter() - start


def measure():
    import django

    django.setup()
    from django.template.loader import render_to_string

    from reports import issuing, rendering
    from tests.cast import Cast
    from thermweb.common import pdf
    from thermweb.operations.database import migrate
    from thermweb.runs.sheets import frozen

    migrate()
    cast = Cast()
    issued, bare = [], []
    for _ in range(ROUNDS + 1):
        # Method C adds the conductivity study to the charts of the log, so every section is there.
        run = cast.submitted(cast.logged(method="C"))
        paper = rendering.report_paper(run.station_id, frozen(run.snapshot))
        issue = rendering.Issue("ATP-2026-0001", run.tested_on, "The reviewer", "http://localhost/v/" + "x" * 24, True)
        html = render_to_string("print/report.html", rendering.context_of(paper, issue))
        bare.append(seconds(lambda html=html: pdf.lay_out(html, {}).write_pdf()))
        issued.append(seconds(lambda run=run: issuing.approve(run=run, actor=cast.reviewer)))
    print(f"pages: {len(pdf.lay_out(html, {}).pages)}; the first issue of a process: {issued[0]:.2f} s")
    ours, peer = median(issued[1:]), median(bare[1:])
    print(f"median of {ROUNDS}: issuing {ours:.2f} s, bare WeasyPrint {peer:.2f} s, ratio {ours / peer:.2f}")


if __name__ == "__main__":
    sys.path.insert(0, str(Path(__file__).parents[2]))
    with tempfile.TemporaryDirectory() as folder:
        os.environ.update(THERMWEB_DATA=folder, DATABASE_URL="", DJANGO_SETTINGS_MODULE="thermweb.settings")
        measure()
