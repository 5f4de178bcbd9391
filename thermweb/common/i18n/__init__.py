"""Languages, and numbers, dates and sentences in each of them."""
