"""The About box and the list of shortcuts."""

import platform
from collections.abc import Sequence
from html import escape
from importlib import metadata
from itertools import groupby

from PySide6.QtCore import Qt, QUrl, qVersion
from PySide6.QtGui import QIcon, QTextDocument
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QTextBrowser, QVBoxLayout, QWidget

from netdesigner import __version__
from netdesigner.gui import theme
from netdesigner.model.base.bundled import resource

LIBRARIES = {
    "PySCIPOpt": "MIT; SCIP itself is Apache 2.0",
    "PySide6-Essentials": "LGPL 3.0, as is Qt",
    "pyqtgraph": "MIT",
    "numpy": "BSD 3-Clause",
    "scipy": "BSD 3-Clause",
    "numba": "BSD 2-Clause",
    "networkx": "BSD 3-Clause",
    "shapely": "BSD 3-Clause; GEOS is LGPL 2.1",
    "pyproj": "MIT",
    "openpyxl": "MIT",
    "ezdxf": "MIT",
    "pillow": "MIT-CMU",
    "defusedxml": "PSF",
    "charset-normalizer": "MIT",
    "platformdirs": "MIT",
    "rich": "MIT",
    "qtawesome": "MIT; Material Design Icons are Apache 2.0",
}
_GESTURES = (
    ("Add a node", "Double-click"),
    ("Add to the selection", "Shift+click"),
    ("Pan", "Middle-drag, or Space+drag"),
    ("Zoom at the pointer", "Wheel"),
    ("Move the selected nodes", "Arrow keys; further with Shift"),
    ("Cancel a gesture", "Esc"),
)


def application_icon() -> QIcon:
    return QIcon(str(resource("icons", "netdesigner.svg")))


def _show_page(parent: QWidget, title: str, page: str, width: int) -> None:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    browser = QTextBrowser()
    icon = application_icon().pixmap(56, 56)
    browser.document().addResource(QTextDocument.ResourceType.ImageResource, QUrl("icon"), icon)
    browser.document().setDocumentMargin(14)
    browser.setHtml(page)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
    buttons.rejected.connect(dialog.reject)
    column = QVBoxLayout(dialog)
    column.addWidget(browser)
    column.addWidget(buttons)
    dialog.resize(width, 600)
    dialog.open()


def _row(first: str, *others: str) -> str:
    muted = "".join(f"<td style='color:{theme.current().muted}'>{escape(c)}</td>" for c in others)
    return f"<tr><td>{escape(first)}</td>{muted}</tr>"


def _version(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return ""  # A frozen bundle need not carry its packages' metadata.


def show_about(parent: QWidget) -> None:
    rows = "".join(_row(name, _version(name), licence) for name, licence in LIBRARIES.items())
    page = (
        "<table><tr><td><img src='icon' width='56' height='56'>&nbsp;&nbsp;&nbsp;</td>"
        f"<td valign='middle'><span style='font-size:16pt'><b>netdesigner</b> {__version__}</span>"
        "<br>Draw a network, and get the provably cheapest tree.</td></tr></table>"
        "<p>The cost model and the decomposition methods are those of P. G. F. Dias, "
        "<i>Projeto de rede com custos convexos e balanceamento de fluxos</i>, dissertation, "
        "Universidade Federal de Minas Gerais, 2011.</p>"
        f"<p><b>Built on</b> Python {platform.python_version()}, Qt {qVersion()} and:</p>"
        f"<table width='100%'>{rows}</table>"
    )
    _show_page(parent, "About netdesigner", page, 580)


def show_shortcuts(parent: QWidget, shortcuts: Sequence[tuple[str, str, str]]) -> None:
    """`shortcuts` are (menu, action, keys)."""
    entries = [*(("Canvas", *gesture) for gesture in _GESTURES), *shortcuts]
    rows = "".join(
        f"<tr><td><h3>{escape(menu or 'Other')}</h3></td></tr>"
        + "".join(_row(*entry[1:]) for entry in group)
        + "<tr><td></td></tr>"
        for menu, group in groupby(entries, key=lambda entry: entry[0])
    )
    _show_page(parent, "Keyboard Shortcuts", f"<table width='100%'>{rows}</table>", 480)
