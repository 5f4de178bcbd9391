"""The name under which release 1.0.0 had `elapsed`. Both give the same module."""

import sys

from . import elapsed

sys.modules[__name__] = elapsed
