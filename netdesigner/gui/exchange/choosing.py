"""The file dialogs of importing and exporting."""

import re
from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import QSettings
from PySide6.QtWidgets import QFileDialog, QWidget

from netdesigner.formats.import_formats import EXTENSIONS, IMPORT_FORMATS

_FOLDER = "exchange/folder"


def _folder(settings: QSettings) -> Path:
    return Path(str(settings.value(_FOLDER, Path.home())))


def choose_imports(parent: QWidget, settings: QSettings) -> list[Path]:
    kinds = [
        ("Files to import", tuple(EXTENSIONS)),
        *((f.title, f.extensions) for f in IMPORT_FORMATS),
    ]
    filters = [f"{title} ({' '.join(f'*{e}' for e in endings)})" for title, endings in kinds]
    title = "Import: choose all the files of the network"
    names, _ = QFileDialog.getOpenFileNames(
        parent, title, str(_folder(settings)), ";;".join(filters)
    )
    if names:
        settings.setValue(_FOLDER, str(Path(names[0]).parent))
    return [Path(name) for name in names]


def choose_target(
    parent: QWidget, settings: QSettings, title: str, stem: str, filters: Sequence[str]
) -> tuple[Path, str] | None:
    """The file to write and the filter that was chosen. A filter ends like "(*.pdf)"."""
    endings = {name: name[name.rindex("*") + 1 : -1] for name in filters}
    offered = re.sub(r'[<>:"/\\|?*\x00-\x1f]', "_", stem)[:100] + endings[filters[0]]
    path = _folder(settings) / offered
    while True:
        name, chosen = QFileDialog.getSaveFileName(parent, title, str(path), ";;".join(filters))
        if not name:
            return None
        path = Path(name)
        if path.suffix.lower() in endings.values():
            break
        path = Path(name + endings.get(chosen, endings[filters[0]]))
        # The dialog has not asked about replacing this longer name, so let it.
        if not path.exists():
            break
    settings.setValue(_FOLDER, str(path.parent))
    return path, chosen
