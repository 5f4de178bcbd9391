"""The web application and the `thermweb` command."""
