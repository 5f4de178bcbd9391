"""People's accounts: setting up, signing in, preferences and mail."""
