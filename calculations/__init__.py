"""Thermweb's calculations: numbers in, numbers out, with no Django and no database."""

__version__ = "1.2.0"
