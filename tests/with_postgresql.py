"""Run a command beside a throw-away PostgreSQL cluster, whose address it finds in THERMWEB_TEST_DATABASE_URL.

python tests/with_postgresql.py pytest -m database
"""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
from contextlib import contextmanager
from pathlib import Path

MISSING = """PostgreSQL's server is not installed. Install it with one of:
  Debian, Ubuntu  sudo apt-get install postgresql
  Fedora          sudo dnf install postgresql-server
  macOS           brew install postgresql"""
NOT_DURABLE = ("fsync=off", "synchronous_commit=off", "full_page_writes=off")


def binaries():
    """The folder that holds the server. Debian keeps it off the PATH, in one folder for each version."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: -float(path.parts[-3]))
    found = next(iter(debian), None) or shutil.which("initdb")
    return Path(found).resolve().parent if found else None


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


def _owner():
    """PostgreSQL refuses to run as root."""
    if os.geteuid():
        return {}
    import pwd

    nobody = pwd.getpwnam("nobody")
    return {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}


@contextmanager
def cluster(settings=NOT_DURABLE):
    """Gives the address of an empty database on loopback."""
    programs, owner = binaries(), _owner()
    if programs is None:
        sys.exit(MISSING)
    with tempfile.TemporaryDirectory(prefix="thermweb-postgresql-") as folder:
        password, port, log = secrets.token_hex(16), free_port(), Path(folder, "log")
        Path(folder, "password").write_text(password)
        if owner:
            for path in (folder, Path(folder, "password")):
                os.chown(path, owner["user"], owner["group"])

        def call(program, *arguments):
            command = [programs / program, "-D", "data", *arguments]
            done = subprocess.run(command, cwd=folder, capture_output=True, text=True, **owner)
            if done.returncode:
                sys.exit(f"{program} failed:\n{done.stderr}{log.read_text() if log.exists() else ''}")

        utf8 = "en_US.UTF-8" if sys.platform == "darwin" else "C.UTF-8"
        call("initdb", "-U", "thermweb", "--pwfile=password", "-A", "scram-sha-256", f"--locale={utf8}", "--no-sync")
        settings = ("listen_addresses=127.0.0.1", f"port={port}", "unix_socket_directories=", *settings)
        call("pg_ctl", "start", "-w", "-l", "log", "-o", " ".join(f"-c {each}" for each in settings))
        try:
            yield f"postgres://thermweb:{password}@127.0.0.1:{port}/postgres"
        finally:
            call("pg_ctl", "stop", "-w", "-m", "immediate")


def clean_up_when_terminated():
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda received, _frame: sys.exit(128 + received))


def main(command):
    if not command:
        sys.exit(__doc__)
    if binaries() is None and os.environ.get("CI") != "true":
        print(f"NOT RUN: {' '.join(command)}\n{MISSING}", file=sys.stderr)
        return 0
    clean_up_when_terminated()
    with cluster() as url:
        return subprocess.run(command, env=os.environ | {"THERMWEB_TEST_DATABASE_URL": url}).returncode


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
