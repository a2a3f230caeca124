"""Help: the manual's Markdown pages, with a search through all of them."""

import re
from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import (
    QDesktopServices,
    QImageReader,
    QTextBlock,
    QTextCursor,
    QTextDocument,
    QTextFrameFormat,
    QTextTable,
)
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QTextBrowser, QWidget

import resources
from desktop import theme
from desktop.widgets.basics import column, fit_screen, row
from desktop.widgets.table.arrangement import fold
from pricing.language import tr

FIRST_PAGE = "window"
# The pages of a day's work come first and those for developers last; any other stands between them.
_FIRST_PAGES = ("analyst", "depository", FIRST_PAGE, "editing", "curves", "importing", "exports", "review")
_LAST_PAGES = ("install", "performance", "architecture", "licences")


@dataclass(frozen=True)
class Page:
    path: Path
    title: str
    text: str


def pages() -> dict[str, Page]:
    """By file name. An installed package carries them; a checkout has them in docs/."""
    folder = resources.path("manual")
    if not folder.is_dir():
        folder = resources.path().parent / "docs"
    found = []
    for path in folder.glob("*.md"):
        text = path.read_text(encoding="utf-8")
        heading = re.search(r"^# (.+)", text, re.MULTILINE)
        found.append(Page(path, heading[1].replace("`", "") if heading else path.stem, text))
    by_name = {page.path.stem: page for page in sorted(found, key=lambda page: page.title)}
    order = (*_FIRST_PAGES, *(name for name in by_name if name not in _LAST_PAGES), *_LAST_PAGES)
    return {name: by_name[name] for name in order if name in by_name}


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, Qt.WindowType.Window)
        self.setWindowTitle(tr("Aliquot manual"))
        self.pages = pages()
        self.search = QLineEdit(placeholderText=tr("Search the manual"), clearButtonEnabled=True)
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.addItems([page.title for page in self.pages.values()])
        self.contents.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.browser = QTextBrowser(openLinks=False)
        for narrow in (self.search, self.contents):
            narrow.setFixedWidth(230)
        self.setLayout(row(column(self.search, self.contents), self.browser, margin=10))
        fit_screen(self, 1060, 660)
        self.contents.currentRowChanged.connect(self._render)
        self.search.textChanged.connect(self._filter)
        self.search.returnPressed.connect(self._find_next)
        self.browser.anchorClicked.connect(self._follow)
        theme.on_change(self._render)

    def show_page(self, name: str, section: str = "") -> None:
        """`section` is a heading as it stands in a link: "keyboard-shortcuts"."""
        self.show()
        self.raise_()
        self.activateWindow()
        if name in self.pages:
            self.contents.setCurrentRow(list(self.pages).index(name))
        for block in self._blocks():
            if block.blockFormat().headingLevel() and _anchor(block.text()) == section:
                top = self.browser.document().documentLayout().blockBoundingRect(block).top()
                self.browser.verticalScrollBar().setValue(int(top) - 8)

    def _blocks(self) -> list[QTextBlock]:
        document = self.browser.document()
        return [document.findBlockByNumber(number) for number in range(document.blockCount())]

    def _render(self) -> None:
        if self.contents.currentRow() < 0:
            return
        page, document = list(self.pages.values())[self.contents.currentRow()], self.browser.document()
        self.browser.setSearchPaths([str(page.path.parent)])
        document.setMarkdown(page.text, QTextDocument.MarkdownFeature.MarkdownDialectGitHub)
        document.setDocumentMargin(18)
        editing = QTextCursor(document)
        editing.beginEditBlock()
        for frame in document.rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                _dress_table(frame)
        for block in self._blocks():
            _dress_block(block, page.path.parent, self.browser.viewport().width() - 60)
        editing.endEditBlock()
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _filter(self, text: str) -> None:
        having = [at for at, page in enumerate(self.pages.values()) if fold(text) in fold(page.text)]
        for at in range(self.contents.count()):
            self.contents.setRowHidden(at, at not in having)
        if having and self.contents.currentRow() not in having:
            self.contents.setCurrentRow(having[0])
        self.browser.moveCursor(QTextCursor.MoveOperation.Start)
        self._find_next()

    def _find_next(self) -> None:
        if self.search.text() and not self.browser.find(self.search.text()):
            self.browser.moveCursor(QTextCursor.MoveOperation.Start)
            self.browser.find(self.search.text())

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        else:
            self.show_page(Path(link.path()).stem, link.fragment())


def _anchor(heading: str) -> str:
    return re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-")


def _dress_table(table: QTextTable) -> None:
    look = table.format()
    look.setBorder(1)
    look.setBorderCollapse(True)
    look.setBorderBrush(theme.colour("border"))
    look.setBorderStyle(QTextFrameFormat.BorderStyle.BorderStyle_Solid)
    look.setCellPadding(5)
    look.setBottomMargin(10)
    table.setFormat(look)


def _dress_block(block: QTextBlock, folder: Path, room: int) -> None:
    """Room above headings, and pictures no wider than the page."""
    cursor, look = QTextCursor(block), block.blockFormat()
    if look.headingLevel():
        look.setTopMargin(18 if look.headingLevel() > 1 else 0)
        look.setBottomMargin(6)
        cursor.setBlockFormat(look)
    for run in block.textFormats():
        if run.format.isImageFormat():
            image = run.format.toImageFormat()
            image.setWidth(min(QImageReader(str(folder / image.name())).size().width(), room))
            cursor.setPosition(block.position() + run.start)
            cursor.setPosition(block.position() + run.start + run.length, QTextCursor.MoveMode.KeepAnchor)
            cursor.setCharFormat(image)
