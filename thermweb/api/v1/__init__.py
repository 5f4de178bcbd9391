"""Version 1 of the API. Its routes and keys are a promise: add to them, and never rename or remove one."""
