"""The demonstration station."""
