"""The sheet, which holds all that is known of a run, and how it is worked out."""
