"""What the tests of an appliance share."""
