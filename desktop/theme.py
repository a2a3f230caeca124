"""The look of the window: light, dark, or as the system has it.

Take colours from `colours()` when painting, and redraw in a method given to `on_change`.
`set_role` gives a widget one of the looks in `resources/window.qss`.
"""

from collections.abc import Callable
from dataclasses import asdict, dataclass
from string import Template
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QColor, QFont, QIcon, QPalette
from PySide6.QtWidgets import QApplication, QWidget

import resources
from pricing.language import mark

W = TypeVar("W", bound=QWidget)
MODES = {"system": mark("As the system"), "light": mark("Light"), "dark": mark("Dark")}
# Colour is never the only signal.
SIGNS = {"error": "✕", "warning": "▲", "notice": "●", "good": "✓"}


@dataclass(frozen=True)
class Colours:
    """`window` lies behind the `surface` of cards and tables. Each `_soft` is a background for its colour."""

    window: str
    surface: str
    raised: str
    border: str
    grid: str
    text: str
    muted: str
    faint: str
    accent: str
    accent_soft: str
    on_accent: str
    selection: str
    good: str
    good_soft: str
    notice: str
    notice_soft: str
    warning: str
    warning_soft: str
    error: str
    error_soft: str
    series: tuple[str, ...]


# fmt: off
LIGHT = Colours(
    window="#f3f5f8", surface="#ffffff", raised="#f6f8fa", border="#d8dde5", grid="#eceff3",
    text="#1b2430", muted="#5b6777", faint="#9aa4b2",
    accent="#1f5fd0", accent_soft="#edf3fe", on_accent="#ffffff", selection="#d3e2fc",
    good="#15733f", good_soft="#e6f5ec", notice="#1f5fd0", notice_soft="#edf3fe",
    warning="#8f5a00", warning_soft="#fdf3dc", error="#bd2a26", error_soft="#fdebea",
    series=("#2f6fde", "#e08a1e", "#1a9c85", "#9560d0", "#d9536f", "#3aa8d8", "#8a9a2b", "#7d8898"),
)
DARK = Colours(
    window="#14181e", surface="#1c222a", raised="#232a34", border="#353e4b", grid="#272f39",
    text="#e4e9f0", muted="#9ca8b8", faint="#657181",
    accent="#6ea4ff", accent_soft="#202d42", on_accent="#0d1522", selection="#2a4470",
    good="#5ccb8d", good_soft="#1a3227", notice="#7fb0ff", notice_soft="#202d42",
    warning="#edb552", warning_soft="#372e1a", error="#ff8b85", error_soft="#3d2325",
    series=("#6ea4ff", "#f0a94b", "#45c4ac", "#b78cec", "#f07f97", "#6cccf2", "#b3c255", "#9ca8b8"),
)
# fmt: on


class _Theme(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode: str | None = None
        self.colours = LIGHT

    def follow_system(self) -> None:
        if self.mode == "system":
            _paint(_system_colours())


_theme = _Theme()


def colours() -> Colours:
    return _theme.colours


def colour(name: str) -> QColor:
    """A field of `Colours` by name. The severities of problems are among them."""
    return QColor(getattr(_theme.colours, name))


def series_colour(number: int) -> QColor:
    series = _theme.colours.series
    return QColor(series[number % len(series)])


def on_change(method: Callable[[], None]) -> None:
    """Call a QObject's method after each change of colours, for as long as the object lives."""
    _theme.changed.connect(method)


def icon(name: str) -> QIcon:
    return QIcon(str(resources.path("icons", f"{name}.svg")))


def set_role(widget: W, role: str) -> W:
    """Labels: title, heading, caption, muted, figure, good, notice, warning, error.

    Frames: card, and banner-good, -notice, -warning, -error. Buttons: primary, flat, link, segment.
    """
    if widget.property("role") != role:
        widget.setProperty("role", role)
        if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().unpolish(widget)
            widget.style().polish(widget)
    return widget


def bold(font: QFont) -> QFont:
    heavier = QFont(font)
    heavier.setWeight(QFont.Weight.DemiBold)
    return heavier


def apply(mode: str = "system") -> None:
    """Dress the whole application, at once, in one of MODES."""
    hints = QApplication.styleHints()
    first, _theme.mode = _theme.mode is None, mode if mode in MODES else "system"
    if first:
        QApplication.setStyle("Fusion")
        font = QApplication.font()
        font.setFamilies(["Segoe UI", ".AppleSystemUIFont", "Inter", "Noto Sans", font.family()])
        font.setPointSizeF(max(font.pointSizeF(), 9))
        QApplication.setFont(font)
        hints.colorSchemeChanged.connect(_theme.follow_system)
    # The title bar and the system's dialogs follow this hint.
    hints.setColorScheme({"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}.get(mode, Qt.ColorScheme.Unknown))
    _paint({"light": LIGHT, "dark": DARK}.get(mode) or _system_colours(), first)


def _system_colours() -> Colours:
    return DARK if QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark else LIGHT


def _paint(chosen: Colours, first: bool = False) -> None:
    application = QApplication.instance()
    if not isinstance(application, QApplication) or (chosen is _theme.colours and not first):
        return
    _theme.colours = chosen
    size = application.font().pointSizeF()
    sizes = {name: f"{size * scale:.1f}pt" for name, scale in (("heading", 1.12), ("title", 1.4), ("figure", 1.9))}
    sheet = Template(resources.path("window.qss").read_text(encoding="utf-8"))
    application.setPalette(_palette(chosen))
    application.setStyleSheet(sheet.substitute(asdict(chosen), icons=resources.path("icons").as_posix(), **sizes))
    _theme.changed.emit()


def _palette(c: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(c.surface), QColor(c.window))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for value, roles in (
        (c.text, texts),
        (c.surface, (role.Base, role.Button, role.ToolTipBase, role.Light)),
        (c.raised, (role.AlternateBase, role.Midlight)),
        (c.border, (role.Mid, role.Dark)),
        (c.selection, (role.Highlight,)),
        (c.accent, (role.Link, role.LinkVisited, role.Accent)),
        (c.faint, (role.PlaceholderText,)),
    ):
        for one in roles:
            palette.setColor(one, QColor(value))
    for one in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, one, QColor(c.faint))
    return palette
