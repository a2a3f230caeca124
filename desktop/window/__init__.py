"""The main window: its header, menus, files and problems list. The tabs are in `desktop.tabs`."""

from desktop.window.main_window import Window

__all__ = ["Window"]
