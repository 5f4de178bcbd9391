"""The refrigerating and heating appliances that are fitted to a vehicle."""
