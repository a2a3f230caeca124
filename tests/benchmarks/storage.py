"""Workspaces, and the command line's start."""

import itertools
import subprocess
import sys
import tempfile
from pathlib import Path

import resources
from pricing.files import workspace
from tests.benchmarks import books
from tests.benchmarks.timing import Result, seconds


def measure():
    book, prices = books.mixed(5000), itertools.count(90)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mixed.aliquot")
        workspace.save(book, path)
        yield Result(
            "5,000 positions, a year of prices: open the workspace", seconds(lambda: workspace.load(path)), "s", 2
        )

        def save():
            workspace.save(book.with_sheets(book["Prices"].with_cells({(0, "price"): next(prices)})), path)

        yield Result("the same: save after an edit", seconds(save), "s", 0.5)
    command = [sys.executable, "-m", "pricing.cli", "value", resources.path("sample")]
    time = seconds(lambda: subprocess.run(command, check=True, capture_output=True))
    yield Result("aliquot value on the sample", time, "s", 1)
