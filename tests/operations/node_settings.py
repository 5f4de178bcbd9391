"""The real settings with a quick hasher, which the tests and the servers on their database must share."""

from thermweb.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
