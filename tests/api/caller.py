"""Calling the API as a chamber's software would."""

import json

from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from thermweb.api.tokens import make_token

ROOT = "/api/v1"


class Caller:
    """With a token of `person`, or else as a stranger."""

    def __init__(self, person=None):
        headers = {"Authorization": f"Bearer {make_token(person=person, name='Chamber')}"} if person else {}
        self.client = Client(enforce_csrf_checks=True, headers=headers)

    def send(self, method, path, data=None, **headers):
        body = data if isinstance(data, str | bytes) else "" if data is None else json.dumps(data)
        return self.client.generic(method, ROOT + path, body, "application/json", headers=headers)

    def ok(self, method, path, data=None, **headers):
        response = self.send(method, path, data, **headers)
        assert response.status_code in (200, 201), response.content
        return response.json()

    def get(self, path):
        return self.ok("GET", path)

    def upload(self, path, files, **parts):
        uploads = [SimpleUploadedFile(name, content) for name, content in files.items()]
        return self.client.post(ROOT + path, {"files": uploads, **parts})


def failure(response):
    """The status, code and field of an answer that has the one shape of errors."""
    error = response.json()
    assert set(error) == {"code", "field", "message"} and error["message"], error
    return response.status_code, error["code"], error["field"]


def invalid(field):
    return 422, "invalid", field
