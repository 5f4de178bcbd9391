#!/usr/bin/env python
"""The same as the `thermweb` command."""

import sys

from thermweb.cli.main import main

if __name__ == "__main__":
    sys.exit(main())
