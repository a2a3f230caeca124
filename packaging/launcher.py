"""The entry of the self-contained application. Its two executables differ in name, and so in what they start."""

import sys
from pathlib import Path

if Path(sys.executable).stem.lower() == "aliquot":
    from pricing import cli

    sys.exit(cli.run())
else:
    from desktop import app

    sys.exit(app.main())
