"""New, open, reload, save and recover. Whatever fails leaves the open book and its file as they were."""

import os
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QApplication, QFileDialog, QMessageBox, QWidget
from shiboken6 import isValid

import resources
from desktop.background import Cancelled
from desktop.document import Document
from desktop.settings import recall, remember
from desktop.widgets.basics import Banner, choose, refuse
from desktop.widgets.export import ask_where, write_file
from desktop.widgets.progress import wait_for
from desktop.window.keeper import Keeper
from pricing.book.book import Book
from pricing.files import workspace
from pricing.files.workspace import Lock, Locked, Recovery
from pricing.language import tr
from pricing.problems import AliquotError

SAMPLE = resources.path("sample")
_MOST_RECENT = 10
_Role = QMessageBox.ButtonRole


def recent_files() -> list[Path]:
    return [Path(name) for name in recall("recent", list[str]()) if isinstance(name, str)]


class Files(QObject):
    """Only a workspace is ever saved to. Any other book is imported, and its first save asks for a name."""

    def __init__(self, window: QWidget, document: Document) -> None:
        super().__init__(window)
        self._window, self._document = window, document
        self._lock: Lock | None = None
        self._read_at: int | None = None
        self.banner = Banner()
        self.keeper = Keeper(document)
        document.save_requested.connect(self.save)
        document.open_requested.connect(self.choose_file)
        document.sample_requested.connect(self.open_sample)

    @property
    def name(self) -> str:
        return _name_of(self._document.source)

    @property
    def stem(self) -> str:
        """The book's name, for naming other files after it."""
        return Path(self.name).stem

    def begin(self, file: Path | None) -> None:
        recovered = self.offer_recovery()
        if file is not None and not (recovered and self._document.source == file.resolve()):
            self.open(file)
        elif not recovered:
            self.open_sample()

    def new(self) -> None:
        if self.may_leave():
            self._show(Book(), None)

    def choose_file(self) -> None:
        kinds = (
            tr("Workbooks and workspaces") + " (*.aliquot *.xlsx *.xlsm *.xls *.xlsb *.ods)",
            tr("All files") + " (*)",
        )
        if name := QFileDialog.getOpenFileName(self._window, tr("Open"), self._folder(), ";;".join(kinds))[0]:
            self.open(Path(name))

    def choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self._window, tr("Open a folder of CSV files"), self._folder()):
            self.open(Path(name))

    def open_sample(self) -> None:
        self.open(SAMPLE)

    def open(self, path: Path | str) -> bool:
        return self.may_leave() and self._read(SAMPLE if path == SAMPLE else Path(path).resolve())

    def reload(self) -> None:
        """Read the file again, staying on the fund, and on the date if the user chose it."""
        document = self._document
        fund, date, chosen = document.fund, document.date, document.date != document.book.valuation_date
        if document.source and self.open(document.source):
            document.set_fund(fund)
            if chosen:
                document.set_date(date)

    def save(self) -> bool:
        document = self._document
        if document.workspace is None or document.read_only:
            return self.save_as()
        return self._save(document.workspace)

    def save_as(self) -> bool:
        path = ask_where(self._window, self.stem, ["aliquot"], Path(self._folder()))
        return path is not None and self._save(path.resolve())

    def may_leave(self) -> bool:
        """Ask about unsaved work. False if the user wants to stay, or it could not be saved."""
        finish_typing()
        if not self._document.modified:
            return True
        save, drop = tr("Save"), tr("Don't save")
        question = tr("{book} has changes that are not saved.", book=self.name)
        answer = choose(self._window, question, {save: _Role.AcceptRole, drop: _Role.DestructiveRole})
        return self.save() if answer == save else answer == drop

    def release(self) -> None:
        """On closing: give up the lock and the recovery copy."""
        self._hold(None)
        self.keeper.discard()

    def try_again(self) -> None:
        self._get_lock(take_over=False)

    def take_over(self) -> None:
        holder = Lock(self._document.workspace).holder if self._document.workspace else None
        if holder and not holder.stale:
            question = tr(
                "{holder} still has this workspace open. If you take it over, they can save their changes only "
                "under another name.",
                holder=holder,
            )
            if not choose(self._window, question, {tr("Take over"): _Role.DestructiveRole}):
                return
        self._get_lock(take_over=True)

    def offer_recovery(self) -> bool:
        """Offer the unsaved work of windows that did not close properly. True once one is open."""
        try:
            copies = Recovery.abandoned()
        except OSError:
            return False
        for copy in copies:
            question = tr(
                "Aliquot did not close properly. It kept your unsaved changes to {book}, as of {time}.",
                book=_name_of(copy.source),
                time=f"{copy.kept_at:%Y-%m-%d %H:%M}",
            )
            recover, discard = tr("Recover"), tr("Discard")
            buttons = {recover: _Role.AcceptRole, discard: _Role.DestructiveRole}
            answer = choose(self._window, question, buttons, cancel=tr("Decide later"))
            if answer == discard:
                copy.discard()
            elif answer == recover and self._recover(copy):
                return True
        return False

    def _recover(self, copy: Recovery) -> bool:
        book, source = self._load(copy.path), copy.source
        if book is None:
            return False
        saved_at = _changed_at(source) if source and _is_workspace(source) else None
        # A workspace that was saved since holds someone's later work, which Save must not replace unasked.
        if source and saved_at is not None and saved_at <= (_changed_at(copy.path) or 0):
            holder = Lock(source).holder
            self._show(book, source, self._acquire(source, take_over=bool(holder and holder.stale)), saved=False)
        else:
            self._show(book, source, saved=False)
        if self.keeper.keep_now():
            copy.discard()
        return True

    def _read(self, path: Path, take_over: bool = False) -> bool:
        # The lock comes first, so that nobody saves between our reading and our locking.
        access = self._acquire(path, take_over) if _is_workspace(path) else None
        if access is None:
            from desktop import importing

            book = importing.open_book(self._window, path)
        else:
            book = self._load(path)
        if book is None:
            self._drop(access)
            return False
        self._show(book, path, access)
        return True

    def _load(self, path: Path) -> Book | None:
        try:
            return wait_for(self._window, tr("Opening {file}…", file=path.name), lambda: workspace.load(path))
        except AliquotError as error:
            refuse(self._window, tr("{file} was not opened", file=path.name), str(error))
        except Cancelled:
            pass
        return None

    def _show(
        self, book: Book, source: Path | None, access: Lock | AliquotError | None = None, saved: bool = True
    ) -> None:
        self._attach(source, access)
        self._document.load(book, saved=saved)

    def _attach(self, source: Path | None, access: Lock | AliquotError | None) -> None:
        """`access` is a workspace's lock, or why it is read-only; None for a book that has no workspace."""
        self._hold(access if isinstance(access, Lock) else None)
        self._read_at = _changed_at(source) if source else None
        self._document.set_file(source, None if access is None else source, isinstance(access, AliquotError))
        self._tell_access(access)
        if source and source != SAMPLE:
            others = [str(path) for path in recent_files() if path != source]
            remember("recent", [str(source), *others][:_MOST_RECENT])

    def _tell_access(self, access: Lock | AliquotError | None) -> None:
        copy, take_over = (tr("Save a copy…"), self.save_as), (tr("Take over"), self.take_over)
        if isinstance(access, Locked) and access.holder.stale:
            text = tr("Read-only: a lock was left behind by {holder}. It is no longer in use.", holder=access.holder)
            self.banner.tell(text, "warning", take_over, copy)
        elif isinstance(access, Locked):
            text = tr("Read-only: in use by {holder}. Changes can be saved only as a copy.", holder=access.holder)
            self.banner.tell(text, "warning", (tr("Try again"), self.try_again), take_over, copy)
        elif isinstance(access, AliquotError):
            text = tr("Read-only: this file or its folder cannot be written. Changes can be saved only as a copy.")
            self.banner.tell(text, "warning", copy)
        else:
            self.banner.tell("")

    def _get_lock(self, take_over: bool) -> None:
        path = self._document.workspace
        if path is None:
            return
        if _changed_at(path) == self._read_at:
            self._attach(path, self._acquire(path, take_over))
        elif self.may_leave():  # The holder has saved since we read it.
            self._read(path, take_over)

    def _acquire(self, path: Path, take_over: bool = False) -> Lock | AliquotError:
        if path.exists() and not os.access(path, os.W_OK):
            return AliquotError(tr("{file} is read-only. Save under another name.", file=path))
        lock = self._lock if self._lock and self._lock.path == path else Lock(path)
        try:
            lock.acquire(take_over=take_over)
        except AliquotError as refusal:
            return refusal
        return lock

    def _save(self, path: Path) -> bool:
        finish_typing()
        document = self._document
        book, earlier = document.book, document.workspace
        # Our own lock is not taken afresh: `save` must notice if it was lost meanwhile.
        lock = self._lock if self._lock and self._lock.path == path and path.exists() else self._acquire(path)
        if isinstance(lock, AliquotError):
            refuse(self._window, tr("{file} was not written", file=path.name), str(lock))
            return False
        history = earlier if earlier and earlier.exists() else None
        if not write_file(self._window, path, lambda _: workspace.save(book, path, lock=lock, history_from=history)):
            self._drop(lock)
            if lock is self._lock and (holder := lock.holder) and not lock.held:
                self._attach(path, Locked(path, holder))
                self._read_at = None
            return False
        self._attach(path, lock)
        document.mark_saved(book)
        return True

    def _hold(self, lock: Lock | None) -> None:
        if self._lock and self._lock is not lock:
            self._lock.release()
        self._lock = lock

    def _drop(self, access: Lock | AliquotError | None) -> None:
        """Release a lock that was taken in vain."""
        if isinstance(access, Lock) and access is not self._lock:
            access.release()

    def _folder(self) -> str:
        return str(next((path.parent for path in recent_files()), Path.home()))


def finish_typing() -> None:
    """A cell or field hands over what was typed when it loses the focus."""
    if widget := QApplication.focusWidget():
        holder = widget.parentWidget()
        widget.clearFocus()
        back = widget if isValid(widget) and widget.isVisible() else holder
        if back is not None and isValid(back):
            back.setFocus()


def _name_of(source: Path | None) -> str:
    return tr("New book") if source is None else tr("Sample book") if source == SAMPLE else source.name


def _is_workspace(path: Path) -> bool:
    return path.suffix.lower() == workspace.SUFFIX


def _changed_at(path: Path) -> int | None:
    try:
        return path.stat().st_mtime_ns
    except OSError:
        return None
