"""Heat-transfer worksheets: a wall, an exchanger's length and a condenser. None of them enters an ATP result."""
