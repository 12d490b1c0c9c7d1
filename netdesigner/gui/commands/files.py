"""The File menu: new, open, save, recent files, examples and recovery."""

import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication, QFileDialog, QMenu

from netdesigner.formats.files import read_bytes
from netdesigner.formats.native import load_dossier
from netdesigner.gui.actions import Action, commit_typing
from netdesigner.gui.dialogs import building, messages
from netdesigner.gui.dialogs.messages import Answer
from netdesigner.gui.host import Host
from netdesigner.gui.recovery import Recovery
from netdesigner.gui.text import menu_text
from netdesigner.model.base.bundled import examples
from netdesigner.model.base.errors import InputError
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.records import Costs

Key = QKeySequence.StandardKey

SUFFIX = ".netdesign"
_FILTER = "Networks (*.netdesign *.json);;All files (*)"
_RECENT = 10


@contextmanager
def waiting() -> Iterator[None]:
    QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
    try:
        yield
    finally:
        QApplication.restoreOverrideCursor()


class FileCommands:
    def __init__(self, host: Host) -> None:
        self._host, self._document = host, host.document
        self._handlers: list[tuple[Collection[str], Callable[[list[Path]], object]]] = []

    def actions(self) -> list[Action]:
        window = self._host.window()
        grid = partial(self._generate, building.ask_grid)
        random = partial(self._generate, building.ask_random)
        # fmt: off
        return [
            Action("new", "&New", self.new, "File", 0, Key.New, "file-outline", "New network"),
            Action("new_grid", "New &Grid…", grid, "File", 0),
            Action("new_random", "New Ran&dom Network…", random, "File", 0),
            Action("open", "&Open…", self.choose_and_open, "File", 10, Key.Open,
                   "folder-open-outline"),
            Action("save", "&Save", self.save, "File", 20, Key.Save, "content-save-outline"),
            Action("save_as", "Save &As…", self.save_as, "File", 20, (Key.SaveAs, "Ctrl+Shift+S")),
            Action("quit", "&Quit", window.close, "File", 90, (Key.Quit, "Ctrl+Q")),
        ]
        # fmt: on

    def fill_recent(self, menu: QMenu) -> None:
        menu.clear()
        for path in self.recent():
            menu.addAction(menu_text(f"{path.name}  —  {path.parent}"), partial(self.open, path))
        if menu.isEmpty():
            menu.addAction("No recent files").setEnabled(False)
        else:
            menu.addSeparator()
            menu.addAction("Clear", lambda: self._host.settings.remove("recent"))

    def fill_examples(self, menu: QMenu) -> None:
        for path in examples() if menu.isEmpty() else ():
            name = load_dossier(path, self._host.log).network.name or path.stem
            menu.addAction(menu_text(name), partial(self.open, path))

    def recent(self) -> list[Path]:
        stored = self._host.settings.value("recent") or []
        names = stored if isinstance(stored, list) else [stored]
        return [Path(str(name)) for name in names]

    def accept_files(
        self, suffixes: Collection[str], handler: Callable[[list[Path]], object]
    ) -> None:
        self._handlers.append((suffixes, handler))

    def open_any(self, paths: Sequence[Path]) -> None:
        """Open a network, or pass other kinds of file to whoever has asked for them."""
        suffixes = {path.suffix.lower() for path in paths}
        if len(paths) == 1 and suffixes <= {SUFFIX, ".json"} and not _is_geojson(paths[0]):
            self.open(paths[0])
        elif handlers := [handler for known, handler in self._handlers if suffixes & {*known}]:
            handlers[0](list(paths))
        elif len(paths) == 1:
            self.open(paths[0])
        else:
            messages.tell(self._host.window(), "Only one network can be open at a time.")

    def new(self) -> None:
        if self.confirm_discard():
            self._document.load(Dossier(Network(costs=Costs(congestion=0.1))))
            self._host.set_up()

    def choose_and_open(self) -> None:
        name, _ = QFileDialog.getOpenFileName(self._host.window(), "Open", self._folder(), _FILTER)
        if name:
            self.open_any([Path(name)])

    def open(self, path: Path) -> bool:
        if not self.confirm_discard():
            return False
        warnings: list[str] = []
        path = path.absolute()
        try:
            with waiting():
                dossier = load_dossier(path, warnings.append)
                # An example opens without its path, so that Save cannot overwrite it.
                example = path in examples()
                self._document.load(dossier, None if example else path, example=example)
        except InputError as error:
            self._host.show_error(error)
            return False
        if not example:
            self._remember(path)
            self._host.log(f"Opened {path}")
        for warning in warnings:
            self._host.log(warning)
        if warnings:
            messages.tell(self._host.window(), "\n\n".join(warnings[:8]))
        return True

    def save(self) -> bool:
        path = self._document.path
        if path is None:
            return self.save_as()
        if self._document.changed_on_disk():
            question = (
                f"Another program has changed {path.name} since you opened or saved it.\n\n"
                "Overwriting it loses those changes."
            )
            answer = messages.ask(self._host.window(), question, "Save As…", "Overwrite")
            if answer is not Answer.DISCARD:
                return answer is Answer.ACCEPT and self.save_as()
        return self.save_to(path)

    def save_as(self) -> bool:
        document = self._document
        stem = "".join(c if c.isalnum() or c in " -_" else "_" for c in document.title)[:80]
        dialog = QFileDialog(self._host.window(), "Save As", self._folder(), _FILTER)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(SUFFIX[1:])
        dialog.selectFile(str(document.path or stem + SUFFIX))
        chosen = dialog.selectedFiles() if dialog.exec() else []
        dialog.deleteLater()
        return bool(chosen) and self.save_to(Path(chosen[0]))

    def save_to(self, path: Path) -> bool:
        try:
            with waiting():
                self._document.save(path)
        except InputError as error:
            advice = "Your work is still open. Use Save As to put it somewhere else."
            messages.tell(self._host.window(), f"{error}\n\n{advice}")
            return False
        self._remember(path)
        self._host.notify(f"Saved {path.name}.")
        return True

    def confirm_discard(self) -> bool:
        commit_typing()
        if not self._document.modified:
            return True
        question = f"Save the changes to {self._document.title}?"
        answer = messages.ask(self._host.window(), question, "Save", "Discard")
        return answer is Answer.DISCARD or (answer is Answer.ACCEPT and self.save())

    def offer_recovery(self, recovery: Recovery) -> None:
        while (orphan := recovery.orphan()) is not None:
            try:
                dossier, path = orphan.read(self._host.log)
            except InputError as error:
                kept = f"It is kept as {orphan.set_aside()}"
                text = f"A copy of unsaved work cannot be recovered. {kept}\n\n{error}"
                messages.tell(self._host.window(), text)
                return
            name = path.name if path else dossier.network.name or "an untitled network"
            question = (
                f"netdesigner ended with unsaved changes to {name}, "
                f"kept on {orphan.time:%Y-%m-%d at %H:%M}.\n\nRecover them?"
            )
            answer = messages.ask(self._host.window(), question, "Recover", "Discard", "Later")
            if answer is Answer.DISCARD:
                orphan.discard()
                continue
            if answer is Answer.ACCEPT and self.confirm_discard():
                self._document.load(dossier, path, unsaved=True, as_of=orphan.time.timestamp())
                recovery.adopt(orphan)
            orphan.release()
            return

    def _generate(self, ask: Callable[..., Network | None]) -> None:
        network = ask(self._host.window())
        if network is not None and self.confirm_discard():
            self._document.load(Dossier(network), unsaved=True)

    def _folder(self) -> str:
        return next((str(path.parent) for path in self.recent()), "")

    def _remember(self, path: Path) -> None:
        paths = dict.fromkeys([path, *self.recent()])
        self._host.settings.setValue("recent", [str(one) for one in paths][:_RECENT])


def _is_geojson(path: Path) -> bool:
    """By its keys, which may come in any order. One with "nodes" is a network."""
    try:
        data = read_bytes(path)
    except InputError:
        return False
    return b'"coordinates"' in data and not re.search(rb'"nodes"\s*:\s*\[\s*[{\]]', data)
