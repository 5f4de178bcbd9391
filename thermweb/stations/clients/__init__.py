"""A station's clients."""
