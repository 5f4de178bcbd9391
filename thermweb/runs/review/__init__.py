"""Submitting a run, and reviewing it."""
