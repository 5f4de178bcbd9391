"""The one settings file, fed by the environment. docs/tasks/running.md lists the variables."""

import os
from pathlib import Path
from typing import Any

import dj_database_url

from calculations.errors import InputError

from .common.hosts import ascii_host, origin
from .environment import data_folder, stored_secret

env = os.environ.get

PACKAGE = Path(__file__).resolve().parent
# A wheel holds the templates and static files inside the package; a checkout has them beside it.
ASSETS = PACKAGE if (PACKAGE / "templates").is_dir() else PACKAGE.parent
DATA_FOLDER = data_folder()

DEBUG = env("THERMWEB_DEBUG") == "1"
SECRET_KEY = env("THERMWEB_SECRET_KEY") or stored_secret("secret-key", 50)
SIGNING_KEY_PASSPHRASE = env("THERMWEB_KEY_PASSPHRASE", "")

# Links in mail and QR codes are built from this, never from a request's Host header.
try:
    SITE_URL = origin((env("THERMWEB_URL") or "http://127.0.0.1:8000").strip())
except ValueError:
    raise InputError("must be an address with no path, such as https://atp.example.org", "THERMWEB_URL") from None
try:
    _hosts = [SITE_URL, "localhost", "127.0.0.1", "::1", *env("THERMWEB_HOSTS", "").replace(",", " ").split()]
    ALLOWED_HOSTS = [each if each == "*" else ascii_host(each.removeprefix("*")).removesuffix(".") for each in _hosts]
except ValueError:
    raise InputError("must be host names with commas between them, such as atp,atp.lan", "THERMWEB_HOSTS") from None
CSRF_TRUSTED_ORIGINS = [SITE_URL]
CSRF_FAILURE_VIEW = "thermweb.stations.accounts.expired_login.csrf_failure"

BEHIND_PROXY = SITE_URL.startswith("https:")
if BEHIND_PROXY:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_HSTS_SECONDS = 365 * 24 * 3600
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

INSTALLED_APPS = [
    "thermweb.stations.apps.AdminConfig",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.sessions",
    "django.contrib.messages",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "thermweb.common",
    "thermweb.stations.apps.StationsConfig",
    "thermweb.vehicles",
    "thermweb.runs",
    "thermweb.live",
    "thermweb.worksheets",
    "reports",
    "thermweb.batches",
    "thermweb.renewals",
    "thermweb.dispatch",
    "thermweb.api",
    "thermweb.operations",
]

MIDDLEWARE = [
    "thermweb.common.middleware.health",
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "thermweb.common.middleware.content_security_policy",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "thermweb.stations.accounts.preferences.apply_preferences",
    "thermweb.common.middleware.request_limits",
    "django.contrib.messages.middleware.MessageMiddleware",
    "thermweb.stations.mail.letters.report_failures",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "axes.middleware.AxesMiddleware",
    "thermweb.stations.accounts.middleware.StationMiddleware",
]

ROOT_URLCONF = "thermweb.urls"
WSGI_APPLICATION = "thermweb.wsgi.application"
FORM_RENDERER = "thermweb.common.forms.base.Renderer"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [ASSETS / "templates"],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": [
                "django.templatetags.i18n",
                "django.templatetags.static",
                "thermweb.common.templatetags.controls",
                "thermweb.common.templatetags.figures",
            ],
        },
    }
]

STATIC_URL = "/static/"
STATICFILES_DIRS = [ASSETS / "static"]
WHITENOISE_USE_FINDERS = True  # no collectstatic step
WHITENOISE_AUTOREFRESH = DEBUG

_database: dict[str, Any] = {"ENGINE": "django.db.backends.sqlite3", "NAME": DATA_FOLDER / "thermweb.sqlite3"}
if env("DATABASE_URL"):
    try:
        _database = dict(dj_database_url.parse(os.environ["DATABASE_URL"], conn_max_age=300, conn_health_checks=True))
    except ValueError:
        raise InputError("must look like postgres://user:password@host/name", "DATABASE_URL") from None
if _database["ENGINE"].rpartition(".")[2] not in ("postgresql", "sqlite3"):
    raise InputError("must name a PostgreSQL database, as postgres://user:password@host/name does", "DATABASE_URL")
if "sqlite" in _database["ENGINE"]:
    # IMMEDIATE takes the write lock when a transaction begins, which stands in for PostgreSQL's row locks.
    _database["OPTIONS"] = {
        "init_command": "PRAGMA journal_mode=WAL; PRAGMA synchronous=FULL",
        "transaction_mode": "IMMEDIATE",
        "timeout": 120,
    }
else:
    _database.get("OPTIONS", {}).pop("prepare_threshold", None)  # release 1.1.0 took it; nothing is prepared now
DATABASES = {"default": _database}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

AUTH_USER_MODEL = "stations.Person"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "django.contrib.auth.backends.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": "django.contrib.auth.password_validation.MinimumLengthValidator", "OPTIONS": {"min_length": 10}},
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
    {"NAME": "django.contrib.auth.password_validation.NumericPasswordValidator"},
]
LOGIN_URL = LOGOUT_REDIRECT_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
SESSION_COOKIE_AGE = 12 * 3600
PASSWORD_RESET_TIMEOUT = 3 * 24 * 3600

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = 0.25  # hours
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_CLIENT_IP_CALLABLE = "thermweb.common.middleware.client_address"
AXES_RESET_ON_SUCCESS = True
AXES_LOCKOUT_TEMPLATE = "stations/accounts/locked.html"
AXES_ENABLE_ADMIN = False  # its tables span stations
AXES_DISABLE_ACCESS_LOG = True

EMAIL_HOST = env("THERMWEB_SMTP_HOST", "")
_port = env("THERMWEB_SMTP_PORT", "").strip()
if _port and not (_port.isdecimal() and 0 < int(_port) < 2**16):
    raise InputError("must be the number of a port, such as 587", "THERMWEB_SMTP_PORT")
_security = env("THERMWEB_SMTP_SECURITY", "").strip().lower() or ("ssl" if _port == "465" else "starttls")
if _security not in ("starttls", "ssl", "none"):
    raise InputError("must be starttls, ssl or none", "THERMWEB_SMTP_SECURITY")
EMAIL_PORT = int(_port or (465 if _security == "ssl" else 587))
EMAIL_HOST_USER = env("THERMWEB_SMTP_USER", "")
EMAIL_HOST_PASSWORD = env("THERMWEB_SMTP_PASSWORD", "")
EMAIL_USE_TLS = _security == "starttls"
EMAIL_USE_SSL = _security == "ssl"
EMAIL_BACKEND = "thermweb.stations.mail.backend.PatientBackend"
EMAIL_TIMEOUT = 10
DEFAULT_FROM_EMAIL = env("THERMWEB_MAIL_FROM") or f"thermweb@{ALLOWED_HOSTS[0]}"

LANGUAGE_CODE = env("THERMWEB_LANGUAGE") or "en"
LOCALE_PATHS = [DATA_FOLDER / "locale", PACKAGE / "locale"]
TIME_ZONE = "UTC"
USE_TZ = True

DATA_UPLOAD_MAX_NUMBER_FILES = 1000  # a day's loggers for a fleet
WORK_IN_BACKGROUND = True  # else a fleet's work is done while its page is open
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000  # a mapping has four fields for each of 500 columns

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {"django": {"level": "WARNING"}, "fontTools": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
