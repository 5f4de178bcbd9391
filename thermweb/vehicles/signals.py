"""What the layers above need to hear of."""

from django.dispatch import Signal

# Sent with `vehicle` and `actor`, within the transaction that changed the vehicle or one of its appliances.
vehicle_changed = Signal()
# Sent with `vehicle` and `day`. The answer is the K and the S that its reports give it on that day, each perhaps None.
figures_wanted = Signal()
# Sent with `vehicle`. The answer is each compartment's class, [] if they are unknown, or None without bulkheads.
compartments_wanted = Signal()
