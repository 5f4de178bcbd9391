"""Saved worksheets: their forms, pages, diagrams and PDFs."""
