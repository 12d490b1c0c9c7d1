"""The dialog that asks where the base map comes from."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QFormLayout,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QRadioButton,
    QSpinBox,
    QVBoxLayout,
    QWidget,
)

from netdesigner.gui.text import plain_label, sentence
from netdesigner.model.base.errors import InputError

Choice = dict[str, str]
# Offered, and never used until the user accepts the dialog.
_USUAL = {
    "address": "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    "credit": "© OpenStreetMap contributors",
    "deepest": "19",
    "file": "",
    "kind": "server",
}
_PRIVACY = (
    "The server learns which place you are looking at, so its map goes off again whenever "
    "another project is opened. Its provider's terms of use apply."
)


class BaseMapDialog(QDialog):
    """`use` gets the values, and may refuse them with InputError; otherwise they are saved."""

    def __init__(
        self, parent: QWidget, settings: QSettings, use: Callable[[Choice], object]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Base Map")
        self._settings, self._use = settings, use
        start = saved_choice(settings) or _USUAL
        self.server, self.local = (
            QRadioButton("From a tile &server"),
            QRadioButton("From an &MBTiles file"),
        )
        self.address, self.credit, self.file = (
            QLineEdit(start[key]) for key in ("address", "credit", "file")
        )
        self.deepest = QSpinBox(minimum=0, maximum=24)
        self.deepest.setValue(int(start["deepest"]) if start["deepest"].isdecimal() else 19)
        self.deepest.setFixedWidth(70)
        browse = QPushButton("&Browse…", autoDefault=False)
        browse.clicked.connect(self._browse)
        remote, stored = QWidget(), QWidget()
        form, row = QFormLayout(remote), QHBoxLayout(stored)
        form.addRow("&Address", self.address)
        form.addRow("&Credit", self.credit)
        form.addRow("Deepest &zoom", self.deepest)
        form.addRow(plain_label(_PRIVACY, "muted", wrap=True))
        row.addWidget(self.file)
        row.addWidget(browse)
        self.error = plain_label(role="error", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("S&how the Map", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        column = QVBoxLayout(self)
        column.setContentsMargins(16, 14, 16, 14)
        for widget in (self.server, remote, self.local, stored, self.error, buttons):
            column.addWidget(widget)
        for button, part, layout in ((self.server, remote, form), (self.local, stored, row)):
            layout.setContentsMargins(22, 0, 0, 6)
            part.setEnabled(False)
            button.toggled.connect(part.setEnabled)
        (self.local if start["kind"] == "file" else self.server).setChecked(True)
        self.setMinimumWidth(520)

    def _browse(self) -> None:
        folder = str(Path(self.file.text()).parent)
        if name := QFileDialog.getOpenFileName(self, "Base Map", folder, "MBTiles (*.mbtiles)")[0]:
            self.file.setText(name)

    def accept(self) -> None:
        choice = {
            "kind": "server" if self.server.isChecked() else "file",
            "address": self.address.text(),
            "credit": self.credit.text(),
            "deepest": str(self.deepest.value()),
            "file": self.file.text().strip(),
        }
        try:
            self._use(choice)
        except InputError as error:
            self.error.setText(sentence(str(error)) if self.server.isChecked() else str(error))
            return
        for key, value in choice.items():
            self._settings.setValue(f"base_map/{key}", value)
        super().accept()


def saved_choice(settings: QSettings) -> Choice | None:
    """What the user last accepted here, if anything."""
    if not settings.contains("base_map/kind"):
        return None
    return {key: str(settings.value(f"base_map/{key}", usual)) for key, usual in _USUAL.items()}
