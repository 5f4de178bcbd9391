"""Pages of `thermweb serve` at 50,000 vehicles and 150,000 documents, against the same at a hundredth of that.

Two servers run side by side, with the users and the database on this machine. A time runs from sending a request to
the last byte of its page; static files are not fetched.

  alone       one person asks both servers for each kind of page in turn. The ratio is that of the medians
  ten people  on the large one, each waits 0.5 to 1.5 s between pages, while one of them approves test after test

Exits 1 on any error, or if a page takes more than twice as long on the large one. load_data.py says what the databases
hold. The large one takes 2 GB of disk, and PostgreSQL has its default settings.
"""

import argparse
import os
import platform
import random
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from http.client import HTTPException
from pathlib import Path

import psycopg

from tests.operations.servers import Browser, environment, serving
from tests.with_postgresql import clean_up_when_terminated, cluster

TARGET_RATIO, SMALLER, ROUNDS, PEOPLE = 2, 100, 21, 10
THINK_SECONDS = (0.5, 1.5)
PASSWORD = "the benchmark's password"
FIRST, WAITING, DRAFTS = 1000, 60, 30  # as in load_data.py, which needs Django
# In these, n is a copy with a typed test, and `logged` the id of one with a log.
PAGES = {
    "home": "/",
    "review": "/review/",
    "what falls due": "/due/",
    "tests": "/tests/",
    "tests, page 9": "/tests/?page=9",
    "tests by mark": "/tests/?status=approved&mark=IR",
    "tests by plate": "/tests/?q=sim-{n:06}",
    "vehicles": "/vehicles/",
    "vehicles by plate": "/vehicles/?q=sim-{n:06}",
    "vehicles by client": "/vehicles/?q=client+0007",
    "documents": "/documents/",
    "documents expiring": "/documents/?status=expiring",
    "documents by number": "/documents/?q={n:06}",
    "documents by a common word": "/documents/?q=client",
    "search": "/search/?q={n:06}",
    "search with no match": "/search/?q=no+such+vehicle",
    "drafts": "/documents/drafts/",
    "clients": "/clients/",
    "client": "/clients/1007/",
    "new test": "/tests/new/",
    "known numbers": "/vehicles/known/?registration=sim-{n:06}",
    "vehicle": "/vehicles/{id}/",
    "typed test": "/tests/{id}/",
    "logged test": "/tests/{logged}/",
    "certificate": "/documents/{certificate}/",
    "audit trail": "/station/audit/",
}


def address(kind, chance, vehicles):
    n = 5 * chance.randrange(1, (vehicles - WAITING - DRAFTS) // 5)
    return PAGES[kind].format(n=n, id=FIRST + n, logged=FIRST + n + 4, certificate=FIRST + 3 * (n + 4) + 1)


def timed(ask, expected):
    """Milliseconds, and what went wrong if anything did."""
    start = time.perf_counter()
    try:
        status = ask().status
    except (OSError, HTTPException) as error:
        status = repr(error)
    return 1000 * (time.perf_counter() - start), None if status == expected else status


def visit(browser, kind, chance, vehicles):
    path = address(kind, chance, vehicles)
    return kind, path, *timed(lambda: browser.get(path), 200)


def read(browser, chance, vehicles, until):
    samples = []
    while time.monotonic() < until:
        time.sleep(chance.uniform(*THINK_SECONDS))
        samples.append(visit(browser, chance.choice(list(PAGES)), chance, vehicles))
    return samples


def approve(browser, waiting, until):
    samples = []
    while time.monotonic() < until and waiting:
        page = f"/tests/{waiting.pop()}/"
        action = f"{page}approve/"
        took = timed(lambda page=page, action=action: browser.send(page, {"password": PASSWORD}, action=action), 302)
        samples.append(("approval", action, *took))
        time.sleep(max(THINK_SECONDS))
    return samples


def signed_in(server, number):
    browser = Browser(server)
    assert browser.sign_in(f"user{number}", PASSWORD).status == 302
    return browser


def errors_among(samples):
    errors = {kind: (path, error) for kind, path, _ms, error in samples if error}
    print(*errors.values(), sep="\n", end="\n" if errors else "")
    return len(errors)


def alone(servers):
    """`servers` are by their numbers of vehicles, the small one first."""
    browsers, chance, samples = {size: signed_in(each, 0) for size, each in servers.items()}, random.Random(1), []
    print(f"\n{'Alone, medians of ' + str(ROUNDS) + ' in ms':30}{'small':>7}{'large':>7}{'ratio':>7}")
    ratios = []
    for kind in PAGES:
        rounds = [[visit(each, kind, chance, size) for size, each in browsers.items()] for _ in range(ROUNDS + 4)][4:]
        small, large = (statistics.median(each[2] for each in side) for side in zip(*rounds, strict=True))
        samples += [each for pair in rounds for each in pair]
        ratios.append(large / small)
        print(f"  {kind:28}{small:7.0f}{large:7.0f}{large / small:7.2f}", flush=True)
    print(f"Median ratio {statistics.median(ratios):.2f}, highest {max(ratios):.2f}, against {TARGET_RATIO}")
    return not errors_among(samples) and max(ratios) <= TARGET_RATIO


def together(server, vehicles, seconds):
    reviewer, *browsers = (signed_in(server, number) for number in range(PEOPLE))
    waiting = [FIRST + vehicles - DRAFTS - each for each in range(WAITING)]
    until = time.monotonic() + seconds
    with ThreadPoolExecutor(PEOPLE) as pool:
        people = [pool.submit(read, each, random.Random(n), vehicles, until) for n, each in enumerate(browsers)]
        people.append(pool.submit(approve, reviewer, waiting, until))
        samples = [sample for person in people for sample in person.result()]
    print(f"\n{f'{PEOPLE} people, in ms':30}{'count':>7}{'median':>7}{'p95':>7}")
    for name, approvals in (("pages", False), ("approvals", True)):
        times = [took for kind, _path, took, _error in samples if (kind == "approval") == approvals]
        p95 = statistics.quantiles(times, n=20, method="inclusive")[-1]
        print(f"  {name:28}{len(times):7}{statistics.median(times):7.0f}{p95:7.0f}")
    return not errors_among(samples)


@contextmanager
def filled_server(folder, vehicles, url):
    data, variables = Path(folder, str(vehicles)), {"DJANGO_SETTINGS_MODULE": "thermweb.settings"}
    if url:
        with psycopg.connect(url, autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE of_{vehicles}")
        variables["DATABASE_URL"] = url.removesuffix("postgres") + f"of_{vehicles}"
    filling = (
        "import django; django.setup(); from tests.benchmarks.load_data import fill; "
        f"from thermweb.operations.database import migrate; migrate(); fill({vehicles}, {PEOPLE}, {PASSWORD!r})"
    )
    if not data.exists():
        subprocess.run([sys.executable, "-c", filling], env=environment(data, **variables), check=True)
    with serving(data=data, **variables) as server:
        yield server


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("database", choices=("sqlite", "postgresql"))
    parser.add_argument("--vehicles", type=int, default=50_000, help="of the large one")
    parser.add_argument("--seconds", type=int, default=60, help="for which ten people work")
    parser.add_argument("--keep", metavar="FOLDER", help="keep the SQLite databases here, and use them again")
    options = parser.parse_args()
    clean_up_when_terminated()
    with ExitStack() as stack:
        folder = options.keep or stack.enter_context(tempfile.TemporaryDirectory(prefix="thermweb-load-"))
        url = stack.enter_context(cluster(settings=())) if options.database == "postgresql" else None
        print(f"{options.vehicles} vehicles on {options.database}, {os.cpu_count()} cores ({platform.machine()})")
        sizes = (options.vehicles // SMALLER, options.vehicles)
        servers = {size: stack.enter_context(filled_server(folder, size, url)) for size in sizes}
        met = all([alone(servers), together(servers[options.vehicles], options.vehicles, options.seconds)])
    return 0 if met else 1


if __name__ == "__main__":
    sys.exit(main())
