"""Pages that look across all the registers: home, the search, a client's page, and merging."""
