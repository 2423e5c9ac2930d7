"""`python -m explorer` is the `echolattice` command."""

import sys

from explorer.cli import main

# Worker processes import this module again, and must not start a second command.
if __name__ == "__main__":
    sys.exit(main())
