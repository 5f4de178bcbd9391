"""Renewing vehicles: a visit in the yard, its review, and a fleet's board."""
