"""Backups: one file that holds an installation, whichever database it runs on."""
