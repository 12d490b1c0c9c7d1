"""`python -m netdesigner` is the `netdesigner` command."""

import sys

from netdesigner.cli import main

if __name__ == "__main__":
    sys.exit(main())
