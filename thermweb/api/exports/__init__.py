"""The registers as CSV and xlsx files."""
