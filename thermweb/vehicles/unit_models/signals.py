"""What the register tells the packages that it may not import."""

from django.dispatch import Signal

# With `unit_model` and `actor`, once a report is confirmed, withdrawn or superseded, in the same transaction.
rating_changed = Signal()
