"""`thermweb serve` as a process of its own on loopback, and a small browser to use it with."""

import os
import runpy
import secrets
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from http.client import HTTPConnection, RemoteDisconnected
from http.cookies import SimpleCookie
from pathlib import Path
from unittest import mock
from urllib.parse import quote, urlencode

from tests.forms import form_on
from tests.with_postgresql import free_port

THERMWEB = (sys.executable, Path(__file__).parents[2] / "manage.py")
SERVERS = ("gunicorn", "waitress")
PATIENCE = 90  # seconds


def environment(data, **variables):
    """This process's, with none of its settings for Thermweb."""
    ours = ("THERMWEB_", "DJANGO_", "DATABASE_URL", "PYTHONPATH")
    kept = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    return kept | {"THERMWEB_DATA": str(data), **variables}


def thermweb(*arguments, data, command=THERMWEB, **variables):
    options = {"env": environment(data, **variables), "cwd": Path(data).parent, "timeout": PATIENCE}
    return subprocess.run([*command, *map(str, arguments)], capture_output=True, text=True, **options)


def settings_under(**variables):
    """What the settings file makes of these variables."""
    with mock.patch.dict(os.environ, variables):
        return runpy.run_path(str(Path(__file__).parents[2] / "thermweb" / "settings.py"), run_name="thermweb.trial")


def url_of(database):
    """DATABASE_URL for a connection's settings."""
    if "sqlite" in database["ENGINE"]:
        return f"sqlite:///{quote(str(database['NAME']))}"
    login = f"{quote(database['USER'])}:{quote(database['PASSWORD'], safe='')}"
    return f"postgres://{login}@{database['HOST']}:{database['PORT']}/{database['NAME']}"


def wait_until(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.05)


class Server:
    def __init__(self, process, port, log):
        self.process, self.port, self._log = process, port, log

    @property
    def output(self):
        return self._log.read_text()

    def answers(self):
        assert self.process.poll() is None, self.output
        with suppress(ConnectionError), Browser(self) as browser:
            return browser.get("/healthz").status == 200

    def kill(self):
        """With SIGKILL, and its workers too: the process leads a group of its own."""
        if self.process.returncode is None:
            os.killpg(self.process.pid, signal.SIGKILL)
            self.process.wait()
            wait_until(self._has_let_go)

    def _has_let_go(self):
        """A dying worker holds the port for a moment after its master has gone."""
        with suppress(OSError), socket.create_server(("127.0.0.1", self.port)):
            return True


@contextmanager
def serving(*arguments, data, command=THERMWEB, wait=True, port=None, **variables):
    port = port or free_port()
    with tempfile.NamedTemporaryFile("w", prefix="thermweb-server-") as log:
        process = subprocess.Popen(
            [*command, "serve", "--port", str(port), *arguments],
            env=environment(data, **variables),
            cwd=Path(data).parent,
            stdout=log,
            stderr=log,
            start_new_session=True,
        )
        server = Server(process, port, Path(log.name))
        try:
            if wait:
                wait_until(server.answers)
            yield server
        finally:
            server.kill()


@dataclass
class Response:
    status: int
    headers: dict
    content: bytes

    @property
    def text(self):
        return self.content.decode()


def multipart(values, files):
    """The media type and the body of a form with files."""
    boundary = secrets.token_hex(16)
    parts = [(f'name="{name}"', value.encode()) for name, each in values.items() for value in each]
    parts += [(f'name="{name}"; filename="{file}"', content) for name, (file, content) in files.items()]
    body = b"".join(
        f"--{boundary}\r\nContent-Disposition: form-data; {names}\r\n\r\n".encode() + content + b"\r\n"
        for names, content in parts
    )
    return f"multipart/form-data; boundary={boundary}", body + f"--{boundary}--\r\n".encode()


class Browser:
    """Keeps its cookies and its connection, and follows no redirect."""

    def __init__(self, server, cookies=None):
        self.connection = HTTPConnection("127.0.0.1", server.port, timeout=PATIENCE)
        self.cookies = {} if cookies is None else cookies

    def __enter__(self):
        return self

    def __exit__(self, *details):
        self.connection.close()

    def start(self, method, path, body=None, headers=()):
        cookies = "; ".join(f"{name}={value}" for name, value in self.cookies.items())
        self.connection.request(method, path, body, {"Cookie": cookies, **dict(headers)})

    def finish(self):
        response = self.connection.getresponse()
        for header in response.headers.get_all("Set-Cookie", ()):
            self.cookies |= {name: morsel.value for name, morsel in SimpleCookie(header).items()}
        return Response(response.status, dict(response.headers), response.read())

    def get(self, path, **headers):
        """As in any browser, a kept connection that the server has closed meanwhile is opened anew."""
        kept = self.connection.sock is not None
        try:
            self.start("GET", path, headers=headers)
            return self.finish()
        except (RemoteDisconnected, BrokenPipeError, ConnectionResetError):
            self.connection.close()
            if not kept:
                raise
            return self.get(path, **headers)

    def filled(self, path, changes=(), *, action=None, files=None):
        """The arguments with which `start` sends the form on that page."""
        shown = form_on(self.get(path), action) | {name: [value] for name, value in dict(changes).items()}
        values = {name: [value for value in each if value is not None] for name, each in shown.items()}
        plain = "application/x-www-form-urlencoded", urlencode(values, doseq=True).encode()
        kind, body = multipart(values, files) if files else plain
        return "POST", action or path, body, {"Content-Type": kind, "Content-Length": str(len(body))}

    def send(self, path, changes=(), **options):
        self.start(*self.filled(path, changes, **options))
        return self.finish()

    def sign_in(self, username, password):
        return self.send("/sign-in/", {"username": username, "password": password})


class ThroughProxy(Browser):
    """Adds the headers of an HTTPS proxy. Its host is only a name: the requests go to loopback."""

    def __init__(self, server, host="atp.example.org", client="192.0.2.1"):
        super().__init__(server)
        self.added = {
            "Host": host,
            "Origin": f"https://{host}",
            "X-Forwarded-Proto": "https",
            "X-Forwarded-For": client,
        }

    def start(self, method, path, body=None, headers=()):
        super().start(method, path, body, self.added | dict(headers))

    def onward(self, path, changes=(), **options):
        response = self.send(path, changes, **options)
        assert response.status == 302, response.text
        return response.headers["Location"]
