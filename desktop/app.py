"""`aliquot-desktop [FILE]`: start the application."""

import argparse
import gc
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QLibraryInfo, QLocale, QTimer, QTranslator
from PySide6.QtWidgets import QApplication

from desktop import figures, theme
from desktop.settings import recall
from desktop.window import Window
from desktop.window.failures import Failures
from pricing import language
from pricing.version import VERSION

_COLLECT_MS = 2000
# Qt takes Python's lock anew for every call into Python, and by default waits 5 ms each time for a busy worker.
_SWITCH_SECONDS = 0.0005


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="aliquot-desktop", description="Open the Aliquot window.")
    parser.add_argument("file", nargs="?", type=Path, help="a workbook, a folder of CSV files or a workspace")
    parser.add_argument("--version", action="version", version=f"Aliquot {VERSION}")
    file = parser.parse_args(arguments).file
    if sys.platform == "linux" and not any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))):
        # Qt would abort, and advise installing it again.
        parser.exit(2, "There is no display for the window. Use the command aliquot instead.\n")
    if sys.platform == "win32":
        import ctypes

        # Without a name of its own, the taskbar shows Python's icon.
        ctypes.windll.shell32.SetCurrentProcessExplicitAppUserModelID("Aliquot")
    application = QApplication(sys.argv[:1])
    tune(application)
    window = start(application, file)
    sys.excepthook = Failures(window, window.files.keeper.keep_now).report
    return application.exec()


def start(application: QApplication, file: Path | None) -> Window:
    """Show the window, in the remembered language and theme."""
    application.setApplicationName("Aliquot")
    application.setApplicationVersion(VERSION)
    application.setDesktopFileName("aliquot")
    application.setWindowIcon(theme.icon("aliquot"))
    _speak(application)
    theme.apply(recall("theme", "system"))
    window = Window()
    window.begin(file)
    return window


def _speak(application: QApplication) -> None:
    chosen = recall("language", "system")
    # Explanations write numbers as the tables beside them do, whatever their language.
    language.use(
        chosen if chosen in language.LANGUAGES else language.system_language(QLocale.system().name()), figures.marks()
    )
    translator = QTranslator(application)
    if translator.load(f"qtbase_{language.current()}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        application.installTranslator(translator)


def tune(application: QApplication) -> None:
    """Suit Python to a window with worker threads.

    Python collects garbage on whichever thread is running, and a widget destroyed on a worker crashes Qt. So the UI
    thread does it, on a timer.
    """

    def collect() -> None:
        due = [count > limit for count, limit in zip(gc.get_count(), gc.get_threshold(), strict=True)]
        if due[0]:
            gc.collect(2 if due[2] else 1 if due[1] else 0)

    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.disable()
    gc.freeze()
    timer = QTimer(application, interval=_COLLECT_MS)
    timer.timeout.connect(collect)
    timer.start()
