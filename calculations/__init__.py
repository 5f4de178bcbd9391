"""Thermweb's calculations: numbers in, numbers out, with no Django and no database."""

import sys

from ._moved import Aliases

__version__ = "1.2.0"

sys.meta_path.append(Aliases())
