"""Every benchmark, or those named: python -m tests.benchmarks [engine scaling storage reading review window]"""

import importlib
import os
import subprocess
import sys
import tempfile

PARTS = ("engine", "scaling", "storage", "reading", "review", "window")

if len(sys.argv) == 2:
    with tempfile.TemporaryDirectory() as home:
        os.environ["ALIQUOT_HOME"] = home
        for result in importlib.import_module(f"tests.benchmarks.{sys.argv[1]}").measure():
            print(result, flush=True)
else:
    # Each in a process of its own, so that one's memory does not slow the next.
    for part in sys.argv[1:] or PARTS:
        subprocess.run([sys.executable, "-m", "tests.benchmarks", part], check=True)
