import threading

import pytest
from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from desktop.background import Background, Cancelled
from desktop.widgets.basics import column
from desktop.widgets.progress import Progress, wait_for
from desktop.widgets.stale import Veil


@pytest.fixture
def gate():
    event = threading.Event()
    yield event
    event.set()


def test_only_the_latest_request_is_delivered(qtbot, gate):
    background, results = Background(), []
    background.run(lambda: gate.wait() and "first", results.append)
    background.run(lambda: "second", results.append)
    background.run(lambda: "third", results.append)
    gate.set()
    qtbot.waitUntil(lambda: not background.busy)
    assert results == ["third"]


def test_long_work_shows_progress_fades_its_figures_and_can_be_cancelled(qtbot, show, gate):
    background, results, panel = Background(), [], QWidget()
    progress, veil = Progress(background), Veil(panel, background.busy_changed)
    panel.setLayout(column(progress))
    show(panel)
    background.run(lambda: (background.progress(1, 4), gate.wait()), results.append)
    qtbot.waitUntil(lambda: progress.isVisible() and veil.isVisible() and progress.bar.maximum() > 0)
    assert progress.bar.value() / progress.bar.maximum() == 1 / 4
    qtbot.mouseClick(progress.cancel_button, Qt.LeftButton)
    gate.set()
    qtbot.wait(30)
    assert (results, progress.isVisible(), veil.isVisible()) == ([], False, False)


def test_waiting_gives_the_result_or_the_error(show):
    parent = show(QWidget())
    assert wait_for(parent, "", threading.current_thread) is not threading.main_thread()
    with pytest.raises(ZeroDivisionError):
        wait_for(parent, "", lambda: 1 / 0)


def test_waiting_can_be_cancelled(show, gate):
    parent = show(QWidget())
    timer = QTimer(parent, interval=20)
    timer.timeout.connect(lambda: (dialog := QApplication.activeModalWidget()) and dialog.reject())
    timer.start()
    with pytest.raises(Cancelled):
        wait_for(parent, "", gate.wait)
