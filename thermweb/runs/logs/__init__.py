"""A run's logger files, and what each of their columns measures."""
