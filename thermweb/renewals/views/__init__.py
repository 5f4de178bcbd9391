"""The pages of the yard, of one renewal at the desk, and of a job's board."""
