"""Running an installation: the commands behind the verbs that need the database."""
