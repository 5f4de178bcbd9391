"""The real settings, with a throw-away data folder. THERMWEB_TEST_DATABASE_URL runs the tests on PostgreSQL."""

import atexit
import gc
import os
import shutil
import tempfile

gc.set_threshold(200_000, 20, 20)  # at Python's own 700, the collector keeps walking through what is being imported
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads spin, here and in each process that a test starts

_folder = tempfile.mkdtemp(prefix="thermweb-test-")
atexit.register(shutil.rmtree, _folder, ignore_errors=True)
for _name in [name for name in os.environ if name.startswith("THERMWEB_") and "_TEST_" not in name]:
    del os.environ[_name]
os.environ["THERMWEB_DATA"] = _folder
os.environ["DATABASE_URL"] = os.environ.get("THERMWEB_TEST_DATABASE_URL", "")

from tests.operations.node_settings import *  # noqa: E402, F403
from thermweb.settings import DATABASES  # noqa: E402

WHITENOISE_AUTOREFRESH = True  # or every new test client would list all the static files
DATABASES["default"]["CONN_MAX_AGE"] = 0
if "sqlite" in DATABASES["default"]["ENGINE"]:
    # A file, since threads cannot share a database in memory as they share a real one.
    DATABASES["default"]["TEST"] = {"NAME": f"{_folder}/test.sqlite3"}
    DATABASES["default"]["OPTIONS"]["init_command"] = "PRAGMA journal_mode=WAL; PRAGMA synchronous=OFF"
    DATABASES["default"]["OPTIONS"]["cached_statements"] = 2000
WORK_IN_BACKGROUND = False
