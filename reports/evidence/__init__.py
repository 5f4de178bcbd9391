"""A vehicle's history, the marks that it supports, and the certificates that it no longer supports."""
