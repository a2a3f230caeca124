"""The window's speed."""

import os
import statistics
import subprocess
import sys
import time
from itertools import pairwise

os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")

from PySide6.QtCore import QEventLoop, Qt, QTimer
from PySide6.QtWidgets import QApplication

from desktop import app
from tests.benchmarks import books
from tests.benchmarks.timing import Result

# The real entry point, ended by the first valuation. The header has painted the NAV by then.
LAUNCH = """
import os
from desktop import app
start = app.start
def started(*given):
    window = start(*given)
    window.document.valued.connect(lambda: window.nav.amount.text() and os._exit(0))
    return window
app.start = started
app.main([])
"""


def until(done):
    """Run events until `done()`; gives the longest pause between two of them."""
    loop, timer, ticks = QEventLoop(), QTimer(timerType=Qt.PreciseTimer, interval=5), [time.perf_counter()]
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()) or (done() and loop.quit()))
    timer.start()
    loop.exec()
    return 1000 * max(later - earlier for earlier, later in pairwise(ticks))


def rest(seconds):
    end = time.perf_counter() + seconds
    until(lambda: time.perf_counter() > end)


def timed(work):
    start = time.perf_counter()
    work()
    return 1000 * (time.perf_counter() - start)


def launch():
    command = [sys.executable, "-c", LAUNCH]
    runs = (timed(lambda: subprocess.run(command, check=True, capture_output=True, timeout=120)) for _ in range(5))
    return statistics.median(runs)


def load(window, book):
    window.document.load(book)
    until(lambda: not window.document.stale and "DV01" in window.tab.summary.duration.note.text())
    rest(1)


def changing(name, column):
    def edit(book, _turn):
        row = len(book[name]) - 1
        return book[name].with_cells({(row, column): book[name].cell(row, column) + 0.01})

    return edit


def adding_a_price(book, turn):
    """For one of the shares whose price is stale."""
    return book["Prices"].with_rows([{"id": f"E{20 * turn:06d}", "date": books.DATE, "price": 50}])


def edit_to_nav(window, edit):
    """The median of nine edits, from the edit until the header has painted the new NAV."""
    document, painted, times = window.document, [], []
    window.nav.painted.connect(lambda: painted.append(time.perf_counter()))
    for turn in range(9):
        start = time.perf_counter()
        document.edit("", document.book.with_sheets(edit(document.book, turn)))
        until(lambda: not document.stale)
        times.append(1000 * (painted[-1] - start))
        rest(0.1)
    return statistics.median(times)


def freezes(view):
    """The longest pause that each action causes."""
    actions = {
        "scroll": lambda: view.grid.verticalScrollBar().setValue(50_000),
        "sort by value": lambda: view.sort_by("value"),
        "sort by name": lambda: view.sort_by("name"),
        "filter": lambda: view.filter.setText("b01"),
        "clear the filter": view.clear_filters,
        "group": lambda: view.group_by("class"),
        "select all": view.grid.selectAll,
    }
    for name, action in actions.items():
        yield name, timed(lambda action=action: (action(), QApplication.processEvents()))
    yield "copy", max(timed(view.copy), until(lambda: bool(QApplication.clipboard().mimeData())))
    QApplication.clipboard().clear()


def measure():
    yield Result("launch to the sample's NAV", launch(), "ms", at_most=2000)
    application = QApplication([])
    app.tune(application)
    window = app.start(application, None)
    window.showNormal()
    window.resize(1366, 768)
    until(lambda: window.document.source is not None)
    load(window, books.mixed(5000))
    edits = {
        "a quantity": changing("Positions", "quantity"),
        "a price": changing("Prices", "price"),
        "a curve quote": changing("Curves", "rate_pct"),
        "a coupon": changing("Bonds", "coupon_pct"),
        "a new row of Prices": adding_a_price,
    }
    for name, edit in edits.items():
        yield Result(
            f"5,000 positions, edit to the repainted NAV: {name}", edit_to_nav(window, edit), "ms", at_most=100
        )
    load(window, books.fixed_bonds(100_000))
    for name, pause in freezes(window.tab.positions):
        yield Result(f"100,000 rows, longest freeze: {name}", pause, "ms", at_most=200)
    window.files.release()
