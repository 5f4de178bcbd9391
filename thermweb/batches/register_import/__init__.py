"""Importing a spreadsheet of vehicles and earlier reports."""
