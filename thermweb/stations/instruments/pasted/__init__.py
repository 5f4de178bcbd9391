"""Reading the table of a calibration certificate."""
