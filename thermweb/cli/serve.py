"""`thermweb serve`: migrate, say how to get in, and serve with a production server."""

import argparse
import gc
import os
import socket
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import Any

from calculations.errors import InputError
from thermweb.environment import default_data_folder

LOOPBACK = ("127.0.0.1", "localhost", "::1")
THREADS = 4
SERVERS = ("gunicorn", "waitress")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--demo", action="store_true", help="load the demonstration station, in a folder of its own")
    parser.add_argument("--host", default="127.0.0.1")
    parser.add_argument("--port", type=int, default=8000)
    parser.add_argument("--workers", type=int, default=min(os.cpu_count() or 1, 4) + 1, help="processes to start")
    parser.add_argument("--server", choices=SERVERS, help="waitress on Windows, and gunicorn elsewhere, unless chosen")


def run(options: argparse.Namespace) -> int:
    if options.workers < 1:
        raise InputError("must be 1 or more", "--workers")
    server = _chosen_server(options.server)
    _require_free(options.host, options.port)
    host = f"[{options.host}]" if ":" in options.host else options.host
    if options.demo and not os.environ.get("THERMWEB_DATA"):
        os.environ["THERMWEB_DATA"] = str(default_data_folder("thermweb-demo"))
        os.environ.pop("DATABASE_URL", None)
    if not os.environ.get("THERMWEB_URL"):
        everywhere = options.host in ("0.0.0.0", "::")
        os.environ["THERMWEB_URL"] = f"http://{socket.gethostname() if everywhere else host}:{options.port}"
        if options.host not in LOOPBACK:
            os.environ.setdefault("THERMWEB_HOSTS", "*")  # a tablet may know this machine by any name

    from thermweb.wsgi import application

    _prepare(demo=options.demo)
    _keep_pages_quick()
    start = _waitress if server == "waitress" else _gunicorn
    start(application, f"{host}:{options.port}", options.workers, partial(_follow_tests, demo=options.demo))
    return 0


def _chosen_server(name: str | None) -> str:
    windows = sys.platform == "win32"
    name = name or ("waitress" if windows else "gunicorn")
    if windows and name == "gunicorn":
        raise InputError("gunicorn does not run on Windows", "--server")
    if find_spec(name) is None:
        raise InputError(f"{name} is not installed. Install it with `pip install {name}`", "--server")
    return name


def _require_free(host: str, port: int) -> None:
    try:
        socket.create_server((host, port), family=socket.AF_INET6 if ":" in host else socket.AF_INET).close()
    except (OSError, OverflowError) as error:
        raise InputError(f"cannot listen on {host}:{port} ({error}). Choose another with --host or --port") from None


def _require_sound_set_up() -> None:
    """The checks also import every view, once for all workers."""
    from django.core.checks import run_checks

    findings = [finding for finding in run_checks() if not finding.is_silenced()]
    for finding in findings:
        text = " ".join(filter(None, (finding.msg, finding.hint)))
        if finding.is_serious():
            raise InputError(text)
        print(f"Warning: {text}", file=sys.stderr)


def _prepare(*, demo: bool) -> None:
    from django.conf import settings
    from django.core.management import call_command
    from django.db import connections

    from thermweb.common.pdf.render import load_weasyprint
    from thermweb.operations.database import migrate
    from thermweb.operations.rights import require_writable, rights_explained
    from thermweb.stations.accounts.setup import new_setup_link
    from thermweb.stations.models import Station

    _require_sound_set_up()
    load_weasyprint()
    migrate()
    with rights_explained():
        require_writable()
        call_command("clearsessions")
    if demo:
        _load_demo()
    print(f"Thermweb is at {settings.SITE_URL}/ with its data in {settings.DATA_FOLDER}")
    if not Station.objects.exists():
        print(f"Open this one-time link to create your station:\n  {new_setup_link(first=True)}")
    sys.stdout.flush()
    connections.close_all()


def _load_demo() -> None:
    """In a process of its own. Reading its log starts polars' threads, and a worker forked after that would hang."""
    if status := subprocess.run([sys.executable, "-m", "thermweb", "demo"], check=False).returncode:
        raise SystemExit(status)


def _keep_pages_quick() -> None:
    from thermweb.common.pdf.render import renderer

    renderer.in_own_process = True
    gc.freeze()  # the collector stops every thread, and would walk through every imported module


def _follow_tests(*, demo: bool) -> None:
    from thermweb.dispatch.mailing import send_reminders
    from thermweb.live.rounds import keep_making_rounds
    from thermweb.operations.demo import live
    from thermweb.stations.mail.outbox import send_waiting

    keep_making_rounds([*[live.go_on] * demo, send_reminders, send_waiting])


def _waitress(application: Any, address: str, workers: int, in_each_process: Callable[[], None]) -> None:
    from django.conf import settings
    from waitress import serve

    in_each_process()
    serve(
        application,
        listen=address,
        threads=THREADS * workers,
        # As under gunicorn, Django reads the proxy's headers. Left to itself, waitress drops them or refuses odd ones.
        clear_untrusted_proxy_headers=not settings.BEHIND_PROXY,
        connection_limit=500,  # a browser keeps six open, and Windows can wait on 512
    )


def _gunicorn(application: Any, address: str, workers: int, in_each_process: Callable[[], None]) -> None:
    from gunicorn.app.base import BaseApplication

    settings = {"bind": address, "workers": workers, "threads": THREADS, "timeout": 300, "loglevel": "warning"}
    settings["forwarded_allow_ips"] = ""  # or it believes any program on this machine, where no proxy is set up
    settings["post_worker_init"] = lambda worker: in_each_process()

    class Server(BaseApplication):
        def load_config(self) -> None:
            for name, value in (settings | {"control_socket_disable": True}).items():
                if name in self.cfg.settings:
                    self.cfg.set(name, value)

        def load(self) -> Any:
            return application

    Server().run()
