"""From a cookie to its person."""

from datetime import timedelta

import pytest
from django.contrib.sessions.models import Session
from django.utils import timezone

from tests.cast import signed_in
from thermweb.stations.models import Person

ENDINGS = {
    "expired": lambda: Session.objects.update(expire_date=timezone.now() - timedelta(seconds=1)),
    "deleted": lambda: Session.objects.all().delete(),
    "person has left": lambda: Person.objects.update(is_active=False),
    "password changed": lambda: Person.objects.update(password="another"),
}


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_session_ends_with_the_next_request(cast, ending):
    client = signed_in(cast.operator)
    assert client.get("/tests/").status_code == 200
    ENDINGS[ending]()
    assert client.get("/tests/").status_code == 302
