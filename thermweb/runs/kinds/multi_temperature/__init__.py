"""The dimensioning of a multi-temperature body."""
