"""The parts of the inspector that describe a selection: its kinds of item, and its attributes."""

from collections.abc import Collection, Sequence
from html import escape
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QPushButton, QSizePolicy, QWidget

from netdesigner.editing.node_roles import CONSUMER, JUNCTION, SOURCE, ByRole, by_role
from netdesigner.gui import theme
from netdesigner.gui.document import Document
from netdesigner.gui.text import counted, decimal_mark, plain_label, tooltip
from netdesigner.model.base.attributes import attribute_keys, attribute_text

LINK = "link"
ITEM_ROLES = (CONSUMER, JUNCTION, SOURCE, LINK)
_MOST_ATTRIBUTES, _LONGEST_VALUE = 200, 300


def select_only(document: Document, role: str) -> None:
    """Narrow the selection to one of ITEM_ROLES. With nothing selected, take all in that role."""
    network, selection = document.network, document.selection
    if role == LINK:
        document.select(links=selection.links if selection else network.link_index)
    else:
        nodes = map(network.node, selection.nodes) if selection else network.nodes
        document.select(node.id for node in by_role(network, nodes)[role])


class SelectionRoles(QWidget):
    """A button for each kind of item in a mixed selection, and which nodes a demand goes to."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.buttons = {role: QPushButton() for role in ITEM_ROLES}
        self.note = plain_label(role="muted", wrap=True)
        self.junctions = QCheckBox("Junctions too")
        self.junctions.setToolTip("A junction that is given a demand becomes a consumer")
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 8, 0, 0)
        self._grid.setSpacing(4)
        self._grid.addWidget(plain_label("Narrow the selection to", "heading"), 0, 0, 1, 2)
        for at, (role, button) in enumerate(self.buttons.items()):
            button.setStyleSheet("padding: 3px 2px")
            button.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
            button.clicked.connect(lambda _=False, role=role: select_only(document, role))
            self._grid.addWidget(button, 1 + at // 2, at % 2)
        self._grid.addWidget(self.note, 5, 0, 1, 2)
        self._grid.addWidget(self.junctions, 6, 0, 1, 2)

    def present(self, groups: ByRole, links: Collection[str], demand: str) -> None:
        """`demand` is what this network calls a demand."""
        counts = {role: len(nodes) for role, nodes in groups.items()} | {LINK: len(links)}
        shown = [role for role in ITEM_ROLES if counts[role]]
        self.setVisible(len(shown) > 1)
        for role, button in self.buttons.items():
            button.setText(counted(counts[role], role))
            button.setVisible(role in shown)
        across = 2 if max(counts.values()) < 1000 else 1  # Longer numbers need the whole width.
        for at, role in enumerate(shown):
            self._grid.addWidget(self.buttons[role], 1 + at // across, at % across, 1, 2 // across)
        both = bool(counts[CONSUMER] and counts[JUNCTION])
        roles = [CONSUMER] if both and not self.junctions.isChecked() else [CONSUMER, JUNCTION]
        takers = " and ".join(counted(counts[role], role) for role in roles if counts[role])
        self.note.setText(f"A {demand.lower()} typed below goes to {takers}.")
        self.note.setVisible(bool(takers) and len({*shown} - {LINK}) > 1)
        self.junctions.setVisible(both)


class Attributes(QLabel):
    """The imported attributes of the selected records. A click on one selects all that share it."""

    def __init__(self, document: Document, table: str) -> None:
        super().__init__()
        self._document, self._table = document, table
        self._shared: list[tuple[str, Any]] = []
        self.setTextFormat(Qt.TextFormat.RichText)
        self.setWordWrap(True)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.setTextInteractionFlags(
            Qt.TextInteractionFlag.TextSelectableByMouse
            | Qt.TextInteractionFlag.LinksAccessibleByMouse
        )
        self.setToolTip(tooltip(f"Click a value to select all the {table} that have it"))
        self.linkActivated.connect(lambda at: self._select_alike(*self._shared[int(at)]))

    def present(self, records: Sequence[Any]) -> None:
        keys, muted = attribute_keys(records), theme.current().muted
        self._shared, rows = [], []
        for key in keys[:_MOST_ATTRIBUTES]:
            value, cell = records[0].extra.get(key), f"<span style='color:{muted}'>mixed</span>"
            if all(record.extra.get(key) == value for record in records):
                text = _breakable(attribute_text(value, decimal_mark()))
                cell = f"<a href='{len(self._shared)}' style='text-decoration:none'>{text}</a>"
                self._shared.append((key, value))
            name = f"<td width='42%' style='color:{muted}'>{_breakable(key)}</td>"
            rows.append(f"<tr>{name}<td>{cell}</td></tr>")
        if more := len(keys[_MOST_ATTRIBUTES:]):
            rows.append(f"<tr><td colspan='2'>The table has {more} more.</td></tr>")
        heading = "<p style='font-weight:600; margin:6px 0 2px'>Attributes</p>"
        self.setText(f"{heading}<table width='100%' cellpadding='1'>{''.join(rows)}</table>")
        self.setVisible(bool(keys))

    def _select_alike(self, key: str, value: Any) -> None:
        records = getattr(self._document.network, self._table)
        names = [record.id for record in records if record.extra.get(key) == value]
        self._document.select(**{self._table: names})


def _breakable(text: str) -> str:
    """As HTML, in which a word that is too long for the panel may break."""
    text = text[:_LONGEST_VALUE] + "…" * (len(text) > _LONGEST_VALUE)
    words = ("\u200b".join(w[at : at + 12] for at in range(0, len(w), 12)) for w in text.split())
    return escape(" ".join(words))
