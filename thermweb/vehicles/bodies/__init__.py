"""A body's dimensions, drawings and surface areas."""
