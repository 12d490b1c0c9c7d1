"""The Edit menu. Each command goes to the table that has the focus, or else to the canvas."""

from functools import partial

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QApplication

from netdesigner.editing import clipboard, edits
from netdesigner.formats.native import format_dossier, parse_dossier
from netdesigner.gui.actions import Action
from netdesigner.gui.canvas.view import Canvas
from netdesigner.gui.dialogs.find import FindDialog
from netdesigner.gui.document import Selection
from netdesigner.gui.panels.selection_parts import ITEM_ROLES, select_only
from netdesigner.gui.tables.record_tables import RecordTable, paste_rows
from netdesigner.gui.tables.table_view import Table, copy_cells
from netdesigner.gui.text import decimal_mark
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.typed_text import value_text
from netdesigner.model.base.wording import counted
from netdesigner.model.dossier import Dossier
from netdesigner.model.labels import columns_in
from netdesigner.model.network import Network

Key = QKeySequence.StandardKey

MIME_TYPE = "application/x-netdesigner"
_COPY_OFFSET = 28 + 28j


class EditCommands:
    def __init__(self, canvas: Canvas) -> None:
        self._canvas, self._document = canvas, canvas.document

    def actions(self) -> list[Action]:
        document, history = self._document, self._document.history

        def chosen() -> bool:
            return bool(document.selection or self._table())

        # fmt: off
        return [
            Action("undo", "&Undo", history.undo, "Edit", 0, Key.Undo, "undo",
                   enabled=history.canUndo),
            Action("redo", "&Redo", history.redo, "Edit", 0, (Key.Redo, "Ctrl+Y", "Ctrl+Shift+Z"),
                   "redo", enabled=history.canRedo),
            Action("cut", "Cu&t", self.cut, "Edit", 10, Key.Cut, "content-cut", enabled=chosen),
            Action("copy", "&Copy", self.copy, "Edit", 10, Key.Copy, "content-copy",
                   enabled=chosen),
            Action("paste", "&Paste", self.paste, "Edit", 10, Key.Paste, "content-paste"),
            Action("duplicate", "Dup&licate", self.duplicate, "Edit", 10, "Ctrl+D",
                   enabled=lambda: document.selection),
            Action("delete", "&Delete", self.delete, "Edit", 10, ("Del", "Backspace"),
                   "delete-outline", enabled=chosen),
            Action("select_all", "Select &All", self.select_all, "Edit", 20, Key.SelectAll),
            *(Action(f"only_{role}s", f"&{role.capitalize()}s",
                     partial(select_only, document, role), "Edit/Only", 20,
                     tip=f"Keep the {role}s of the selection, or select them all")
              for role in ITEM_ROLES),
            Action("find", "&Find…", self.find, "Edit", 20, Key.Find, "magnify"),
        ]
        # fmt: on

    def copy(self) -> None:
        if view := self._table():
            view.copy()
        elif self._document.selection:
            part, data = self._selected_part(), QMimeData()
            data.setData(MIME_TYPE, format_dossier(Dossier(part)))
            table = "nodes" if self._document.selection.nodes else "links"
            fields = columns_in(self._document.network.kind, table)
            rows = [[clipboard.Cell(field.label) for field in fields]] + [
                [
                    clipboard.Cell(
                        value_text(field, getattr(item, field.name), decimal_mark()),
                        field.datatype == "number",
                    )
                    for field in fields
                ]
                for item in getattr(part, table)
            ]
            copy_cells(rows, data)

    def cut(self) -> None:
        self.copy()
        self.delete()

    def paste(self) -> None:
        data = QApplication.clipboard().mimeData()
        ours = data is not None and data.hasFormat(MIME_TYPE)
        if isinstance(table := self._table(), RecordTable) and not (ours and table.shares):
            table.paste()
        elif ours:
            content = bytes(data.data(MIME_TYPE).data())
            self._document.attempt(
                lambda: self._insert("Paste", parse_dossier(content, lambda _: None).network)
            )
        else:
            self._document.attempt(self._paste_text)

    def duplicate(self) -> None:
        self._document.attempt(lambda: self._insert("Duplicate", self._selected_part()))

    def delete(self) -> None:
        nodes, links = self._document.selection
        if isinstance(table := self._table(), RecordTable):
            table.delete()
        elif table is None and (nodes or links):
            what = counted(len(nodes), "node") if nodes else counted(len(links), "link")
            network = edits.remove(self._document.network, nodes, links)
            self._document.edit(f"Delete {what}", network)

    def select_all(self) -> None:
        if table := self._table():
            table.selectAll()
        else:
            self._document.select(
                self._document.network.node_index, self._document.network.link_index
            )

    def find(self) -> None:
        if found := FindDialog(self._canvas, self._document.network).run():
            self._document.select(*found)
            self._canvas.reveal(found)
            self._canvas.setFocus()

    def _table(self) -> Table | None:
        focused = self._canvas.window().focusWidget()
        return focused if isinstance(focused, Table) else None

    def _selected_part(self) -> Network:
        return edits.extract(self._document.placed(), *self._document.selection)

    def _insert(self, name: str, part: Network) -> None:
        """Put the copy where the original was, or beside it if that place is taken."""
        canvas, before = self._canvas, self._document.placed()
        taken = {node.position for node in before.nodes}
        x, y = (part.nodes and part.nodes[0].position) or (0.0, 0.0)
        corner = complex(canvas.camera.to_screen(canvas.scene.to_plane((x, y))))
        place, steps = (x, y), 0
        while place in taken:
            steps += 1
            place = canvas.place_at(corner + steps * _COPY_OFFSET)
        network = edits.insert(before, part, (place[0] - x, place[1] - y))
        added = Selection(
            frozenset(node.id for node in network.nodes[len(before.nodes) :]),
            frozenset(link.id for link in network.links[len(before.links) :]),
        )
        self._document.edit(name, network, added)
        if not canvas.area.contains(corner.real, corner.imag):
            canvas.reveal(added)

    def _paste_text(self) -> None:
        text, kind = QApplication.clipboard().text(), self._document.network.kind
        for table in ("links", "nodes"):
            rows = clipboard.read_block(text, table, kind)
            fields = clipboard.header_fields(rows, table, kind)
            if fields and (table == "nodes" or fields >= {"start", "end"}):
                paste_rows(self._document, table, rows)
                self._canvas.fit()
                return
        raise InputError(
            "to paste a table here, copy it with a header such as Name, X, Y, Demand "
            "or From, To, Length"
        )
