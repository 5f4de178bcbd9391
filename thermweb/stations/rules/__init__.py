"""The edition of ATP that a station works to, and its word on the rules that Thermweb could not read."""
