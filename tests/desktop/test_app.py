import subprocess
import sys
from pathlib import Path

import pytest

from desktop import app


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux can lack a display")
def test_without_a_display_it_points_to_the_command(monkeypatch, capsys):
    for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"):
        monkeypatch.delenv(name, raising=False)
    with pytest.raises(SystemExit) as stop:
        app.main([])
    assert stop.value.code == 2
    assert "no display" in capsys.readouterr().err


def test_it_ends_cleanly_after_a_copy():
    program = """
from PySide6.QtWidgets import QApplication
from desktop.widgets.table.clipboard import Copied
application = QApplication([])
Copied(b"1", b"<td>1</td>").put()
print(sorted(application.clipboard().mimeData().formats()))
"""
    ended = subprocess.run(
        [sys.executable, "-c", program], cwd=Path(__file__).parents[2], capture_output=True, text=True
    )
    assert (ended.returncode, ended.stdout.strip()) == (0, "['text/html', 'text/plain']")
