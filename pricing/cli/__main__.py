"""`python -m pricing.cli` is the `aliquot` command."""

import sys

from pricing.cli import main

sys.exit(main())
