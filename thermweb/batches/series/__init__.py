"""Certifying many units of one type from a pasted list."""
