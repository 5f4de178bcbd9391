"""The name under which release 1.0.0 had `roles`. Both give the same module."""

import sys

from . import roles

sys.modules[__name__] = roles
