"""The editable tables: nodes, links and the catalogue of link types."""

from collections.abc import Mapping
from dataclasses import replace
from operator import is_not

from PySide6.QtWidgets import QApplication, QMenu

from netdesigner.editing import clipboard, edits
from netdesigner.editing.candidates import fresh_ids
from netdesigner.editing.node_roles import CONSUMER, JUNCTION, OF_CONSUMERS, by_role
from netdesigner.gui.document import Document, Selection
from netdesigner.gui.tables.table_model import RecordModel
from netdesigner.gui.tables.table_view import Table
from netdesigner.gui.text import decimal_mark, sentence
from netdesigner.model.base.adjustments import Adjustment
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.typed_text import read_value
from netdesigner.model.base.wording import counted
from netdesigner.model.carriers import GENERAL
from netdesigner.model.records import LinkType

_READ_ONLY = "these columns can be read, but not set"
_EMPTY_NOTES = {
    "nodes": "Draw nodes on the canvas, or paste a table here with a header such as "
    "Name, X, Y, Demand.",
    "links": "Draw links on the canvas, or paste a table here with a header such as "
    "From, To, Length.",
    "link_types": "Link types are the cables or pipes on offer. With a catalogue, the solver "
    "chooses one type for each link that it builds.",
}


def paste_rows(document: Document, table_name: str, rows: clipboard.Rows) -> None:
    """Add or update the rows under a header, as one undo step."""
    pasted = clipboard.paste_table(document.network, table_name, rows, decimal_mark())
    select = (
        None if table_name == "link_types" else Selection(**{table_name: frozenset(pasted.ids)})
    )
    document.edit("Paste rows", pasted.network, select)
    document.remarked.emit(pasted.note)


class RecordTable(Table):
    rows: RecordModel

    def __init__(self, document: Document, table_name: str) -> None:
        shares = "" if table_name == "link_types" else table_name
        super().__init__(
            document, RecordModel(document, table_name), shares, _EMPTY_NOTES[table_name]
        )
        self.table_name = table_name
        self._shown: tuple[object, ...] = ()
        document.changed.connect(self._edited)
        self.rows.adjustment_typed.connect(
            lambda column, change: document.attempt(lambda: self._adjust(column, change))
        )

    def _edited(self) -> None:
        """Repainting takes a good part of an edit's time, so unchanged nodes are left alone."""
        network = self.document.network
        shown = network.nodes, network.units, network.engineering, network.diversity
        if self.table_name != "nodes" or not self._shown or any(map(is_not, shown, self._shown)):
            self._shown = shown
            self.refresh()

    def fill(self) -> None:
        self.rows.refresh()

    def paste(self) -> None:
        self.document.attempt(self._paste)

    def delete(self) -> None:
        """Remove whole rows; of a part of them, empty the cells."""
        rows, columns = self.selected_block()
        if columns and self.rows.columns[columns[0]].field.name == "id":
            self.remove_rows()
        elif rows:
            self.document.attempt(lambda: self._fill_cells("Clear values", "", columns))

    def remove_rows(self) -> None:
        names, network = {self.rows.ids[r] for r in self.selected_block()[0]}, self.document.network
        if self.table_name == "link_types":
            network = edits.remove_types(network, names)
        else:
            network = edits.remove(network, **{self.table_name: names})
        if names:
            self.document.edit(
                f"Delete {counted(len(names), edits.NOUNS[self.table_name])}", network
            )

    def add_type(self) -> None:
        network = self.document.network
        name = next(fresh_ids("Type ", network.type_by_id, len(network.link_types) + 1))
        link_types = (*network.link_types, LinkType(name))
        self.document.edit("Add link type", replace(network, link_types=link_types))
        if name in self.rows.ids:
            self.setFocus()
            self.setCurrentIndex(self.rows.index(self.rows.ids.index(name), 0))
            self.edit(self.currentIndex())

    def fill_menu(self, menu: QMenu) -> None:
        super().fill_menu(menu)
        menu.addSeparator()
        menu.addAction("&Paste", self.paste)
        menu.addAction("&Delete Rows", self.remove_rows)

    def _paste(self) -> None:
        text, kind = QApplication.clipboard().text(), self.document.network.kind
        block = clipboard.read_block(text, self.table_name, kind)
        rows, columns = self.selected_block()
        if not block:
            return
        if self.table_name == "link_types" and kind != GENERAL and clipboard.has_words_on_top(text):
            self._paste_catalogue(text)
        elif not rows or clipboard.header_row(block, self.table_name, kind) is not None:
            paste_rows(self.document, self.table_name, block)
        elif len(block) == len(block[0]) == 1:
            self._fill_cells("Paste values", block[0][0], columns)
        else:
            fields = [c.field for c in self.rows.columns[columns[0] :] if not c.derived]
            if not fields:
                raise InputError(_READ_ONLY)
            ids = self.rows.ids[rows[0] :]
            if len(rows) == len(block):
                ids = [self.rows.ids[row] for row in rows]
            changes = clipboard.cell_changes(block, ids, fields, decimal_mark())
            self.document.set_values("Paste values", self.table_name, changes)

    def _paste_catalogue(self, text: str) -> None:
        """A maker's table has headers and units of its own, so the importer reads it."""
        from netdesigner.formats.catalogue_files import paste_catalogue

        network, warnings = paste_catalogue(text, self.document.network)
        self.document.edit("Paste rows", network)
        now = f"The catalogue now has {counted(len(network.link_types), 'type')}."
        self.document.remarked.emit(" ".join([now, *map(sentence, warnings)]))

    def _adjust(self, column: int, change: Adjustment) -> None:
        """Change the selected numbers. Of whole rows, only the column that was typed in."""
        rows, columns = self.selected_block()
        here, field = self.currentIndex(), self.rows.columns[column].field
        if column not in columns or here.row() not in rows:
            changes = {self.rows.ids[here.row()]: {field.name: change}}
            self.document.set_values(f"Change {field.label.lower()}", self.table_name, changes)
            return
        if len(columns) == len(self.rows.columns):
            columns = [column]
        shown = ((at, self.rows.columns[at]) for at in columns)
        numeric = [
            at for at, k in shown if k.field.datatype in ("number", "whole") and not k.derived
        ]
        name = field.label.lower() if numeric == [column] else "values"
        self._set_cells(f"Change {name}", dict.fromkeys(numeric, change), spares=True)

    def _fill_cells(self, name: str, text: str, columns: list[int]) -> None:
        fields = {
            at: column.field for at in columns if not (column := self.rows.columns[at]).derived
        }
        if not fields:
            raise InputError(_READ_ONLY)
        values = {at: read_value(field, text, decimal_mark()) for at, field in fields.items()}
        self._set_cells(name, values, spares=bool(text.strip()))

    def _set_cells(self, name: str, values: Mapping[int, object], *, spares: bool) -> None:
        """Give the selected cells their column's value. With `spares`, not those of junctions."""
        changes: dict[str, dict[str, object]] = {}
        ranges, columns = self.selectionModel().selection(), self.rows.columns
        for part in map(ranges.at, range(ranges.count())):
            span = range(part.left(), part.right() + 1)
            cells = {columns[at].field.name: values[at] for at in span if at in values}
            for row in range(part.top(), part.bottom() + 1):
                changes[self.rows.ids[row]] = changes.get(self.rows.ids[row], {}) | cells
        spared = self._spare_junctions(changes) if self.table_name == "nodes" and spares else 0
        self.document.set_values(name, self.table_name, changes)
        if spared:
            self.document.remarked.emit(
                f"The value went to the consumers, and not to {counted(spared, 'junction')}. "
                "To fill junctions, select them alone."
            )

    def _spare_junctions(self, changes: dict[str, dict[str, object]]) -> int:
        """Take consumers' values out of the changes to junctions, and count those junctions."""
        groups = by_role(self.document.network, map(self.document.network.node, changes))
        junctions = [node.id for node in groups[JUNCTION] if groups[CONSUMER]]
        spared = [name for name in junctions if changes[name].keys() & OF_CONSUMERS]
        for name in spared:
            changes[name] = {k: v for k, v in changes[name].items() if k not in OF_CONSUMERS}
        return len(spared)
