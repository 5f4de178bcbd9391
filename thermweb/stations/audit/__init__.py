"""The audit trail, and the triggers that keep it and other tables from being changed."""
