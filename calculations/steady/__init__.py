"""From logger files to the steady period, its means and its checks."""
