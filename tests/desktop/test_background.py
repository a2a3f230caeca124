import threading

import shiboken6
from PySide6.QtCore import QObject

from desktop.background import Background


def test_work_may_end_while_its_owner_is_destroyed(qtbot):
    """Signals sent from the dying object itself crashed the process."""
    delivered, before = [], set(threading.enumerate())
    for _ in range(300):
        owner = QObject()
        background = Background(owner)
        background.run(
            lambda background=background: [background.progress(at, 20) for at in range(20)], delivered.append
        )
        shiboken6.delete(owner)
    qtbot.waitUntil(lambda: set(threading.enumerate()) <= before)
    Background(owner := QObject()).run(lambda: "alive", delivered.append)
    qtbot.waitUntil(lambda: bool(delivered))
    assert delivered == ["alive"]
