"""Signing a simulated fleet's renewals in one batch, beside bare WeasyPrint on the same documents.

Each renewal gives an inspection report, the report of its check and a certificate, and confirms an imported earlier
certificate. Its time runs from its step's start to its last commit, on SQLite. Straight after each, the peer lays out
the same three finished HTML texts with WeasyPrint and writes plain PDFs: no attachments, signature or database.

Exits 1 if the ratio of the medians is above 1.5, or if a renewal of the larger fleet takes 1.2 times as long.
"""

import argparse
import os
import statistics
import sys
import tempfile

import django

from tests.benchmarks.issuing import seconds
from tests.operations.servers import environment

TARGET_RATIO, TARGET_GROWTH = 1.5, 1.2


def submitted_fleet(count):
    from tests.cast import Cast
    from tests.renewals.visits import SOUND, files_of, fleet, form_for, logs, saved, signer
    from thermweb.batches import runner
    from thermweb.renewals import workflow

    cast = Cast(f"Station of {count}", f"{count}-")
    job, items = fleet(cast, count), []
    for renewal in job.renewals.all():
        files = files_of(scan=False, logs=logs(first_serial=10 * renewal.pk + 100))
        renewal = saved(form_for(cast, renewal, files, **SOUND))
        renewal = workflow.submit(renewal=renewal, actor=cast.operator)
        items.append({"renewal": renewal.pk, "seen": renewal.fingerprint})
    return runner.begin(cast.station, "renewals", job.pk, signer(cast), state={"action": "sign", "items": items})


def timed(batch, peer_every):
    """The seconds of each renewal, and of the peer for some of them."""
    from thermweb.batches import runner
    from thermweb.common.pdf import render
    from thermweb.renewals import fleet

    lay_out, laid, ours, theirs = render.lay_out, {}, [], []

    def noting(html, images):
        laid[html] = images
        return lay_out(html, images)

    def bare():
        for html, images in laid.items():
            lay_out(html, images).write_pdf()

    render.lay_out, steps = noting, runner.progress_of(batch, fleet.steps(batch))
    for done in range(1, len(batch.state["items"]) + 1):
        ours.append(seconds(lambda: next(steps)))
        assert len(laid) == 3, batch.state["items"][done - 1]
        if done % peer_every == 0:
            theirs.append(seconds(bare))
        laid.clear()
    render.lay_out = lay_out
    return ours, theirs


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("sizes", nargs="*", type=int, default=[30, 300])
    sizes = parser.parse_args().sizes
    with tempfile.TemporaryDirectory(prefix="thermweb-renewals-") as folder:
        os.environ.update(environment(folder, DJANGO_SETTINGS_MODULE="thermweb.settings"))
        django.setup()
        from thermweb.operations.database import migrate

        migrate()
        print(f"{'vehicles':>9}{'in all, s':>11}{'each, s':>9}{'peer, s':>9}{'ratio':>7}")
        ratios = []
        for size in sizes:
            ours, theirs = timed(submitted_fleet(size), peer_every=max(size // 30, 1))
            each, peer = statistics.median(ours), statistics.median(theirs)
            ratios.append(each / peer)
            print(f"{size:9}{sum(ours):11.0f}{each:9.2f}{peer:9.2f}{ratios[-1]:7.2f}", flush=True)
    return int(max(ratios) > TARGET_RATIO or ratios[-1] > TARGET_GROWTH * ratios[0])


if __name__ == "__main__":
    sys.exit(main())
