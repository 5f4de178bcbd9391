"""Vehicles: their identity, construction, measured dimensions and appliances."""
