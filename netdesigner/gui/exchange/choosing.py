"""The file dialogs of importing and exporting."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog, QWidget

from netdesigner.formats.import_formats import EXTENSIONS, IMPORT_FORMATS, NATIVE, TABLES, WORKBOOKS

_FOLDER = "exchange/folder"


class FileType(NamedTuple):
    """An entry in a save dialog's list of file types."""

    title: str
    extension: str
    decimal_comma: bool = False

    @property
    def name_filter(self) -> str:
        return f"{self.title} (*{self.extension})"


WORKBOOK = FileType("Excel workbook", ".xlsx")
CSV_POINTS = FileType("CSV with commas and decimal points", ".csv")
CSV_COMMAS = FileType("CSV with semicolons and decimal commas", ".csv", decimal_comma=True)
PNG = FileType("PNG picture", ".png")
SVG = FileType("SVG picture", ".svg")
PICTURES = (PNG, SVG)


def _folder(settings: QSettings) -> Path:
    return Path(str(settings.value(_FOLDER, Path.home())))


def choose_imports(parent: QWidget, settings: QSettings) -> list[Path]:
    file_types = [
        ("Files to import", tuple(EXTENSIONS)),
        *((f.title, f.extensions) for f in IMPORT_FORMATS),
    ]
    filters = [f"{title} ({' '.join(f'*{e}' for e in endings)})" for title, endings in file_types]
    title = "Import: choose all the files of the network"
    names, _ = QFileDialog.getOpenFileNames(
        parent, title, str(_folder(settings)), ";;".join(filters)
    )
    if names:
        settings.setValue(_FOLDER, str(Path(names[0]).parent))
    return [Path(name) for name in names]


def choose_table(parent: QWidget, settings: QSettings, title: str) -> Path | None:
    endings = " ".join(f"*{e}" for known in (TABLES, WORKBOOKS, NATIVE) for e in known.extensions)
    name, _ = QFileDialog.getOpenFileName(
        parent, title, str(_folder(settings)), f"Tables ({endings})"
    )
    return Path(name) if name else None


def choose_target(
    parent: QWidget, settings: QSettings, title: str, stem: str, types: Sequence[FileType]
) -> tuple[Path, FileType] | None:
    """The file to write and the file type that was chosen in the dialog."""
    filters = {file_type.name_filter: file_type for file_type in types}
    offered = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", stem)[:100] + types[0].extension
    path = _folder(settings) / offered
    while True:
        name, selected = QFileDialog.getSaveFileName(parent, title, str(path), ";;".join(filters))
        if not name:
            return None
        path, chosen = Path(name), filters.get(selected, types[0])
        if any(path.name.lower().endswith(file_type.extension) for file_type in types):
            break
        path = Path(name + chosen.extension)
        # The dialog has not asked about replacing this longer name, so let it.
        if not path.exists():
            break
    settings.setValue(_FOLDER, str(path.parent))
    return path, chosen
