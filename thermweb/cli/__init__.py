"""The `thermweb` command. Verbs that need no database never import Django."""
