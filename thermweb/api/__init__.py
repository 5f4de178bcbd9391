"""What other software reads: the JSON API, its tokens, and the registers as spreadsheets."""
