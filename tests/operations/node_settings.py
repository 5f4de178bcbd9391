"""For a server on the tests' database: the real settings, but with the quick hasher of the cast's passwords."""

from thermweb.settings import *  # noqa: F403

PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
