"""A chart as a picture, for a file or the clipboard."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QPixmap
from PySide6.QtWidgets import QMenu, QWidget

from desktop import theme
from desktop.widgets.basics import refuse
from desktop.widgets.export import announce, ask_where
from pricing.language import tr


def picture(widget: QWidget) -> QPixmap:
    """At twice the screen's size, so that it prints well."""
    drawn = QPixmap(widget.size() * 2)
    drawn.setDevicePixelRatio(2)
    drawn.fill(theme.colour("surface"))
    widget.render(drawn, renderFlags=QWidget.RenderFlag.DrawChildren)
    return drawn


def save_picture(widget: QWidget, name: str) -> None:
    if path := ask_where(widget, name, ["png"]):
        if picture(widget).save(str(path), "PNG"):
            announce(widget, tr("Written: {file}", file=path))
        else:
            reason = tr("Check that the folder can be written to and that the disk has room.")
            refuse(widget, tr("{file} was not written", file=path.name), reason)


def picture_menu(widget: QWidget, name: str) -> QMenu:
    menu = QMenu(widget)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    menu.addAction(tr("Save as PNG…"), lambda: save_picture(widget, name))
    menu.addAction(tr("Copy the picture"), lambda: QGuiApplication.clipboard().setPixmap(picture(widget)))
    return menu
