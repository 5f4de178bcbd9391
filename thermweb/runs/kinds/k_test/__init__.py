"""The K test of a body."""
