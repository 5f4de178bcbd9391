"""The check of an appliance in service."""
