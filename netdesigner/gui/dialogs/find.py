"""Finding a node or a link by its name."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QDialog, QLineEdit, QListWidget, QVBoxLayout, QWidget

from netdesigner.gui.document import Selection
from netdesigner.model.network import Network

_MOST = 200
_NOUNS = {"nodes": "Node", "links": "Link"}


class FindDialog(QDialog):
    def __init__(self, parent: QWidget, network: Network) -> None:
        super().__init__(parent)
        self._names = [
            (name.casefold(), table, name)
            for table, names in (("nodes", network.node_index), ("links", network.link_index))
            for name in names
        ]
        self._matches: list[tuple[str, str, str]] = []
        self.box = QLineEdit(placeholderText="Name of a node or a link")
        self.list = QListWidget()
        self.list.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.box.textChanged.connect(self._search)
        self.box.returnPressed.connect(self._choose)
        self.list.itemClicked.connect(self._choose)
        column = QVBoxLayout(self)
        column.addWidget(self.box)
        column.addWidget(self.list)
        self.setWindowTitle("Find")
        self.resize(320, 300)
        self._search("")

    def run(self) -> Selection:
        chosen = self.exec() and self._matches[self.list.currentRow()]
        self.deleteLater()
        if not isinstance(chosen, tuple):
            return Selection()
        return Selection(**{chosen[1]: frozenset([chosen[2]])})

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Up, Qt.Key.Key_Down):
            self.list.keyPressEvent(event)
        else:
            super().keyPressEvent(event)

    def _search(self, text: str) -> None:
        wanted = text.strip().casefold()
        found = [entry for entry in self._names if wanted in entry[0]]
        found.sort(key=lambda entry: (entry[0] != wanted, not entry[0].startswith(wanted)))
        self._matches = found[:_MOST]
        self.list.clear()
        entries = [f"{_NOUNS[table]}  {name}" for _, table, name in self._matches]
        self.list.addItems(entries or ["No match"])
        self.list.setCurrentRow(0 if found else -1)

    def _choose(self) -> None:
        if self._matches:
            self.accept()
