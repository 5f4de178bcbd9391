"""What an update of a running test costs at hour 60, against one at hour 6. It may cost about twice as much.

An update is one append through the API, of 10 s of readings or else of one, and then the live page. Two simulated
tests of 25 channels take turns, on SQLite. Nothing that was read is left in memory between updates, as if each came
to another of the server's processes. Processor time counts, since other work on the machine hardly disturbs it.

At hour 60 a sound test has passed. In the other the chamber swings too far, so it is still being searched and forecast.
"""

import os
import sys
import time
import zlib
from statistics import median

ROUNDS = int(os.environ.get("ROUNDS", "25"))
INTERVALS = (60, 10, 1)  # s
MOST = 2.0


class Chamber:
    def __init__(self, cast, content, hour, interval):
        from tests.api.caller import Caller
        from tests.cast import signed_in
        from tests.live.feeding import blank_draft, feed, map_as_proposed

        self.lines, self.step = content.splitlines(keepends=True), max(10 // interval, 1)
        self.sent = 3 + hour * 3600 // interval
        self.run, self.api, self.wall = blank_draft(cast), Caller(cast.operator), signed_in(cast.operator)
        begun = feed(self.run, b"".join(self.lines[: self.sent]))
        self.size, self.crc32, self.costs = begun.size, begun.crc32, []
        map_as_proposed(self.run)
        self.update()
        self.costs.clear()

    def update(self):
        from tests.live.feeding import NAME
        from thermweb.runs.logs import recordings

        data = b"".join(self.lines[self.sent : self.sent + self.step])
        recordings._kept.clear()
        start = time.process_time()
        self.api.ok("POST", f"/tests/{self.run.pk}/feeds/{NAME}?offset={self.size}&crc32={self.crc32}", data)
        page = self.wall.get(f"/tests/{self.run.pk}/live/")
        self.costs.append(time.process_time() - start)
        assert "Each inside sensor" in page.text
        self.sent, self.size, self.crc32 = self.sent + self.step, self.size + len(data), zlib.crc32(data, self.crc32)


def main():
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    import django
    import numpy as np
    from django.core.management import call_command
    from django.test.utils import override_settings

    django.setup()
    call_command("migrate", verbosity=0)
    override_settings(ALLOWED_HOSTS=["testserver"]).enable()

    from tests.cast import Cast
    from tests.live.feeding import log_of

    def swings(readings, hour):
        readings.outside += 0.5 * np.sin(2 * np.pi * hour)

    cast, worst = Cast(), 0.0
    print("interval  test      hour 6   hour 60  ratio of medians")
    for interval in INTERVALS:
        for name, fault in (("sound", None), ("swinging", swings)):
            content = log_of(hours=62, interval=interval, fault=fault)
            chambers = [Chamber(cast, content, hour, interval) for hour in (6, 60)]
            for _ in range(ROUNDS):
                for chamber in chambers:
                    chamber.update()
            early, late = (1000 * median(chamber.costs) for chamber in chambers)
            worst = max(worst, late / early)
            print(f"{interval:6} s  {name:8} {early:5.0f} ms  {late:5.0f} ms  {late / early:5.2f}", flush=True)
    return int(worst > MOST)


if __name__ == "__main__":
    sys.exit(main())
