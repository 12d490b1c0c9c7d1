"""The Network menu and the canvas's context menu: tools, roles, statuses and candidates."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QMenu

from netdesigner.drawing.camera import round_step
from netdesigner.editing import edits
from netdesigner.editing.node_roles import by_role, receivers
from netdesigner.gui.actions import Action, ActionTable
from netdesigner.gui.canvas.tools.draw import LinkTool, NodeTool, add_node, split_link
from netdesigner.gui.canvas.tools.obstacle import ObstacleTool, obstacle_at, remove_obstacle
from netdesigner.gui.canvas.tools.select import SelectTool
from netdesigner.gui.canvas.view import Canvas
from netdesigner.gui.commands.files import waiting
from netdesigner.gui.dialogs import building
from netdesigner.gui.dialogs.loads import LoadsDialog
from netdesigner.gui.text import counted
from netdesigner.model.base.errors import InputError
from netdesigner.model.network import Network
from netdesigner.model.records import STATUSES
from netdesigner.views import layout
from netdesigner.views.tree_layout import tree_positions

_LINK_ENTRIES = ("what_if_forbidden", "what_if_required", "", *STATUSES, "", "one_way", "reverse")


class NetworkCommands:
    def __init__(self, canvas: Canvas, table: ActionTable) -> None:
        self._canvas, self._document, self._table = canvas, canvas.document, table
        self.select_tool = SelectTool(canvas)
        canvas.use(self.select_tool)
        canvas.menu_requested.connect(self._show_menu)

    def actions(self) -> list[Action]:
        canvas, document, select = self._canvas, self._document, self.select_tool

        def tool(key: str, text: str, keys: str, icon: str, tip: str, which: Any) -> Action:
            def run() -> None:
                canvas.use(which)
                canvas.setFocus()

            return Action(
                key, text, run, "Network", 0, keys, icon, tip,
                checked=lambda: canvas.tool is which, group="tool",
            )  # fmt: skip

        def on(table: str, key: str, text: str, run: Callable[[], object], **more: Any) -> Action:
            menu = "Network/Nodes" if table == "nodes" else "Network/Links"
            return Action(
                key, text, partial(document.attempt, run), menu, more.pop("section", 20),
                enabled=lambda: getattr(document.selection, table), **more,
            )  # fmt: skip

        # fmt: off
        return [
            tool("select_tool", "&Select", "V", "cursor-default-outline", "Select and move",
                 select),
            tool("node_tool", "&Node", "N", "plus-circle-outline", "Add nodes",
                 NodeTool(canvas, select)),
            tool("link_tool", "&Link", "L", "vector-line", "Draw links", LinkTool(canvas, select)),
            tool("obstacle_tool", "O&bstacle", "O", "vector-polygon",
                 "Draw an area that links must keep out of", ObstacleTool(canvas, select)),
            Action("connect", "&Connect…", self.connect, "Network", 10, "Ctrl+K", "graphql",
                   "Add candidate links by a rule", lambda: len(document.network.nodes) > 1),
            Action("loads", "Loads &from Energy or Classes…",
                   partial(document.attempt, self._set_loads), "Network", 30,
                   tip="Derive peaks from yearly energy or from load classes, for the selected "
                   "nodes or for all", enabled=lambda: document.network.nodes),
            Action("lay_out", "Lay Out &Automatically", self.lay_out, "Network", 10,
                   tip="Arrange the nodes by their links; every length stays as it is",
                   enabled=lambda: document.network.links and self._is_diagram),
            Action("lay_out_tree", "Lay Out by the &Design", self.lay_out_tree, "Network", 10,
                   tip="Draw the design as a tree without crossings, coloured by feeder",
                   enabled=lambda: self._document.design and self._is_diagram),
            on("nodes", "source", "&Source", partial(self._toggle, "nodes", "source"),
               shortcut="S", checked=partial(self._all_have, "nodes", "source", True)),
            on("nodes", "junction", "Make &Junction", self._make_junction, shortcut="J"),
            on("nodes", "make_optional", "Make &Optional…", self._make_optional,
               tip="Give the selected customers a revenue, so that each is served only if it pays"),
            *(on("links", status, f"&{status.capitalize()}",
                 partial(self._set, f"Make link {status}", "links", status=status),
                 checked=partial(self._all_have, "links", "status", status))
              for status in STATUSES),
            on("links", "one_way", "One-&way", partial(self._toggle, "links", "directed"),
               section=21, checked=partial(self._all_have, "links", "directed", True)),
            on("links", "reverse", "Re&verse Direction", self._reverse, section=21),
            on("links", "measure", "&Measure Length from the Drawing",
               partial(self._set, "Measure length", "links", length=None), section=21),
        ]
        # fmt: on

    def connect(self) -> None:
        network, chosen = self._document.placed(), self._document.selection.nodes
        nodes = [name for name in network.node_index if name in chosen] if len(chosen) > 1 else None
        spacing = self._canvas.scene.spacing * self._canvas.scene.unit_length
        radius = round_step(2 * spacing) if math.isfinite(spacing) else 1.0
        links = building.ask_links(self._canvas, network, nodes, radius)
        if links:
            self._document.edit("Connect nodes", replace(network, links=(*network.links, *links)))
            self._document.remarked.emit(f"Added {counted(len(links), 'candidate link')}.")
        elif links is not None:
            self._document.remarked.emit("That rule adds no link that is not there already.")

    @property
    def _is_diagram(self) -> bool:
        """Whether the positions say nothing that a layout would destroy."""
        return self._document.network.crs is None and not self._document.network.site

    def lay_out_tree(self) -> None:
        if (design := self._document.design) is not None:
            self._canvas.restyle(colour_by="feeder")
            self.lay_out(partial(tree_positions, design=design))

    def lay_out(self, arrange: Callable[[Network], Any] = layout.automatic) -> None:
        network = self._document.network
        with waiting():
            points = arrange(network).tolist()
            nodes = [replace(n, x=x, y=y) for n, (x, y) in zip(network.nodes, points, strict=True)]
            # The new positions are a diagram, so they must not change what anything costs.
            links = [replace(link, length_rule=None, geometry=None) for link in network.links]
            self._document.edit("Lay out", replace(network, nodes=nodes, links=links))
        self._canvas.fit()
        if any(link.length_rule for link in network.links):
            self._document.remarked.emit("Every link keeps its length, which is now fixed.")

    def context_menu(self, pixel: complex) -> QMenu:
        canvas, (nodes, links) = self._canvas, self._document.selection
        menu = QMenu(canvas)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)

        def add(*keys: str) -> None:
            for key in keys:
                menu.addAction(self._table[key]) if key else menu.addSeparator()

        def offer(text: str, run: Callable[[], object]) -> None:
            menu.addAction(text, lambda: self._document.attempt(run))

        if nodes:
            add("source", "demand", "loads", "junction", "make_optional")
            add(*(("connect",) if len(nodes) > 1 else ()), "")
        if links:
            add(*(("check_selected",) if len(links) > 1 else ()), *_LINK_ENTRIES, "measure")
            if len(links) == 1 and not nodes:
                offer("S&plit Here", lambda: split_link(canvas, next(iter(links)), pixel))
        if nodes or links:
            add("", "rename", "cut", "copy", "duplicate", "delete")
        else:
            offer("Add &Node Here", lambda: add_node(canvas, pixel))
            offer("Add &Junction Here", lambda: add_node(canvas, pixel, junction=True))
            if (obstacle := obstacle_at(canvas, pixel)) is not None:
                offer("&Remove Obstacle", lambda: remove_obstacle(canvas, obstacle))
            add("", "paste", "select_all", "", "connect", "fit")
        return menu

    def _show_menu(self, position: QPoint, pixel: complex) -> None:
        self.context_menu(pixel).popup(position)

    def _all_have(self, table: str, field: str, value: object) -> bool:
        network, names = self._document.network, getattr(self._document.selection, table)
        find = network.node if table == "nodes" else network.link
        # Going through the records in their order is several times quicker than looking each up.
        every = getattr(network, table)
        items = map(find, names) if len(names) < 1000 else (i for i in every if i.id in names)
        return bool(names) and all(getattr(item, field) == value for item in items)

    def _set(self, name: str, table: str, **values: Any) -> None:
        names = sorted(getattr(self._document.selection, table))
        self._document.set_values(name, table, dict.fromkeys(names, values))

    def _toggle(self, table: str, field: str) -> None:
        value = not self._all_have(table, field, True)
        self._set("Set source" if table == "nodes" else "Set direction", table, **{field: value})

    def _make_junction(self) -> None:
        self._set("Make junction", "nodes", source=False, **edits.WITHOUT_LOAD)

    def _set_loads(self) -> None:
        network, chosen = self._document.network, self._document.selection.nodes
        nodes = (node for node in network.nodes if not chosen or node.id in chosen)
        if not (names := [node.id for node in receivers(by_role(network, nodes), "demand")]):
            raise InputError("a source has no load; select other nodes")
        if (edited := LoadsDialog(self._canvas, network, names).run()) is not None:
            self._document.edit("Set loads", edited)

    def _make_optional(self) -> None:
        document = self._document
        names = [name for name in document.selection.nodes if document.network.node(name).demand]
        if not names:
            raise InputError("none of the selected nodes has demand")
        if (network := building.ask_revenue(self._canvas, document.network, names)) is not None:
            document.edit("Make optional", network)

    def _reverse(self) -> None:
        network = edits.reverse(self._document.network, self._document.selection.links)
        self._document.edit("Reverse direction", network)
