"""Isothermal tests, which the code calls runs: their inputs, logs, results, snapshots and review."""
