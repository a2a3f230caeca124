"""`python -m pricing.cli` is the `aliquot` command."""

import sys

from pricing.cli import run

sys.exit(run())
