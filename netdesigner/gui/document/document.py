"""The open file. Every edit goes through it, and every view observes it."""

from collections import deque
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoStack

from netdesigner.editing import edits
from netdesigner.editing.adjusting import adjusted
from netdesigner.editing.as_built import with_sizes
from netdesigner.editing.loads import typed_over
from netdesigner.editing.renaming import carried_over
from netdesigner.editing.sites import with_own_loads
from netdesigner.editing.unit_changes import position_factor, with_unit
from netdesigner.formats.native import save_dossier
from netdesigner.gui.document.history import Selection, State, Step
from netdesigner.gui.document.results import Results
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import named
from netdesigner.model.design import Design
from netdesigner.model.dossier import Background, Dossier
from netdesigner.model.network import Network
from netdesigner.model.result import Result
from netdesigner.studies.renaming import renamed_studies
from netdesigner.views import layout

_UNDO_STEPS = 1000


class Document(QObject):
    """Signals:

    loaded: another file took this one's place; the signals below follow it.
    changed: the network or its background was edited, by undo and redo too.
    result_changed: there is another result, or it became stale or fresh.
    updated: follows the signals of one change to the network, result, studies or selection, once.
    solve_finished(Result, Options): a solve in the window ended.
    state_changed: the file name, or whether there are unsaved changes, may have changed.
    refused(str), remarked(str): why an edit was not made; what else an edit did.
    """

    loaded = Signal()
    changed = Signal()
    result_changed = Signal()
    studies_changed = Signal()
    selection_changed = Signal()
    updated = Signal()
    solve_finished = Signal(object, object)
    state_changed = Signal()
    refused = Signal(str)
    remarked = Signal(str)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.history = QUndoStack(self, undoLimit=_UNDO_STEPS)
        self.history.cleanChanged.connect(self.state_changed)
        self.network = Network()
        self.background: Background | None = None
        self.studies: Mapping[str, Any] = {}
        self.selection = Selection()
        self.path: Path | None = None
        self.is_example = False
        self.positions = np.empty((0, 2))
        self._unsaved = False
        self._stamp: tuple[int, int] | None = None
        self._results = Results()
        # The user's own design while the solver's is shown, or the other way round.
        self.beside: Result | None = None
        # While a network is alive, undo takes it as it is, indexes and all.
        self._recent: deque[Network] = deque(maxlen=3)
        self._laid_out: dict[str, list[float]] = {}

    @property
    def result(self) -> Result | None:
        return self._results.current

    @property
    def stale(self) -> bool:
        """Whether the result is that of another problem than the network now is."""
        return self._results.stale

    @property
    def design(self) -> Design | None:
        """The design of the result, unless that is stale."""
        return None if self.stale or self.result is None else self.result.design

    @property
    def solved(self) -> Result | None:
        """The solver's result for the network as it is, whether it is shown or kept beside."""
        if self.result is None or self.result.given is None:
            return None if self.stale else self.result
        return self.beside if self.beside and self.beside.belongs_to(self.network) else None

    @property
    def dossier(self) -> Dossier:
        """An immutable snapshot, safe to hand to another thread."""
        return Dossier(self.network, self.result, self.background, self.studies, self.beside)

    @property
    def modified(self) -> bool:
        return self._unsaved or not self.history.isClean()

    @property
    def title(self) -> str:
        return self.path.name if self.path else self.network.name or "Untitled"

    def load(
        self,
        dossier: Dossier,
        path: Path | None = None,
        *,
        unsaved: bool = False,
        example: bool = False,
        as_of: float | None = None,
    ) -> None:
        """Take another dossier, with a new undo history. Ask about unsaved work first.

        `as_of` is the time of a recovered copy: a file that is newer counts as changed.
        """
        self._laid_out = {}
        self.positions = self._positions(dossier.network)
        self.network, self.background = dossier.network, dossier.background
        result, stale, self.studies = dossier.result, dossier.stale, dossier.studies
        if result is not None and not stale:
            result = replace(result, network=self.network)
        self._results, self.beside = Results(result, stale), dossier.beside
        self.selection = Selection()
        self.path, self.is_example, self._unsaved = path, example, unsaved
        self._stamp = _stamp(path)
        if self._stamp and as_of is not None and self._stamp[0] > as_of * 1e9:
            self._stamp = None
        self._recent.clear()
        self.history.clear()
        self.loaded.emit()
        self.changed.emit()
        self.result_changed.emit()
        self.studies_changed.emit()
        self.selection_changed.emit()
        self.updated.emit()
        self.state_changed.emit()

    def save(self, path: Path) -> None:
        """Write atomically. On InputError, the file and the document are as they were."""
        save_dossier(self.dossier, path)
        self.path, self.is_example, self._unsaved, self._stamp = path, False, False, _stamp(path)
        self.history.setClean()
        self.state_changed.emit()

    def changed_on_disk(self) -> bool:
        """Whether another program has written the file since it was opened or saved."""
        return _stamp(self.path) not in (None, self._stamp)

    def edit(
        self, name: str, network: Network, select: Selection | None = None, merge: object = None
    ) -> None:
        """Replace the network, as one undo step with that name."""
        if network != self.network:
            self._push(name, State(network, self.background, self._or_current(select)), merge)

    def attempt(self, edit: Callable[[], object]) -> bool:
        """Run something that edits; if it raises InputError, tell the user why instead."""
        try:
            edit()
        except InputError as error:
            self.refused.emit(str(error))
            return False
        return True

    def set_values(self, name: str, table: str, changes: edits.Changes) -> None:
        """Set fields of "nodes", "links" or "link_types" as one step, or raise InputError.

        A value may be an Adjustment of the present one.
        """
        moves = any(new.get(axis) is not None for new in changes.values() for axis in "xy")
        before = self.placed() if moves else self.network
        changes, note = adjusted(before, table, changes)
        if table == "links" and self.result and (design := self.result.design) is not None:
            changes = with_sizes(before, changes, design)
        network = edits.change(before, table, changes)
        turned = (n for n, new in changes.items() if table == "nodes" and new.get("source"))
        lost = [name for name in turned if before.node(name).demand]
        if kept := [name for name in lost if before.engineering or name in before.buildings]:
            network = with_own_loads(network, before, kept)
        select = self.selection
        if table != "link_types" and any("id" in new for new in changes.values()):
            ids = (changes.get(old, {}).get("id", old) for old in getattr(select, table))
            select = select._replace(**{table: frozenset(ids)})
        self.edit(name, network, select)
        if table == "nodes":
            note = " ".join(filter(None, (note, typed_over(before, network, changes))))
        if note:
            self.remarked.emit(note)
        if kept:
            self.remarked.emit(f"The demand of {named('node', kept)} stays, on a node of its own.")
        elif lost:
            self.remarked.emit(
                f"A source has no demand, so it was cleared at {named('node', lost)}."
            )

    def set_unit(self, quantity: str, unit: str) -> None:
        """Change the unit of "length", "flow" or "cost", which in a project converts its values."""
        network, plan = with_unit(self.network, quantity, unit), self.background
        if plan is not None and (factor := position_factor(self.network, network)) != 1:
            x, y, width, height = (factor * v for v in (plan.x, plan.y, plan.width, plan.height))
            plan = replace(plan, x=x, y=y, width=width, height=height)
        if network != self.network:
            self._push(f"Set {quantity} unit", State(network, plan, self.selection), None)

    def set_background(self, name: str, background: Background | None) -> None:
        if background != self.background:
            self._push(name, State(self.network, background, self.selection), None)

    def placed(self) -> Network:
        """The network with every node fixed where it is drawn, to base a drawing edit on."""
        if all(node.x is not None for node in self.network.nodes):
            return self.network
        nodes = [
            replace(node, x=x, y=y) if node.x is None else node
            for node, (x, y) in zip(self.network.nodes, self.positions.tolist(), strict=True)
        ]
        return replace(self.network, nodes=nodes)

    def set_result(self, result: Result | None) -> None:
        """Show this result. Results are saved, but are not undo steps."""
        if result is None:
            self._results, self.beside = Results(), None
        else:
            if result.network is None and result.belongs_to(self.network):
                result = replace(result, network=self.network)
            self.beside = self.dossier.with_result(result).beside
            self._results.take(result, self.network)
        self.result_changed.emit()
        self._touch()

    def set_studies(self, studies: Mapping[str, Any]) -> None:
        """Replace the plain JSON data that is saved under "studies"."""
        self.studies = studies
        self.studies_changed.emit()
        self._touch()

    def select(self, nodes: Iterable[str] = (), links: Iterable[str] = ()) -> None:
        selection = self._existing(Selection(frozenset(nodes), frozenset(links)))
        if selection != self.selection:
            self.selection = selection
            self.selection_changed.emit()
            self.updated.emit()

    def _touch(self) -> None:
        # Trying out an example is not work that anyone wants to be asked about.
        self._unsaved = self._unsaved or not self.is_example
        self.updated.emit()
        self.state_changed.emit()

    def _or_current(self, selection: Selection | None) -> Selection:
        return self.selection if selection is None else selection

    def _existing(self, selection: Selection) -> Selection:
        indexes = self.network.node_index, self.network.link_index
        gone = (names.difference(index) for names, index in zip(selection, indexes, strict=True))
        return Selection(*(a - b if b else a for a, b in zip(selection, gone, strict=True)))

    def _push(self, name: str, after: State, merge: object) -> None:
        before = State(self.network, self.background, self.selection)
        self.history.push(Step(name, before, after, self._show, merge))
        was, now = before.network.nodes[:1], after.network.nodes[:1]
        if was and now and was[0].x is None and now[0].x is not None:
            self.remarked.emit(
                "The nodes now keep their places in this drawing. New links are measured on it; "
                "the other lengths are unchanged."
            )

    def _show(self, state: State) -> None:
        self._recent.append(self.network)
        if state.network.nodes is not self.network.nodes:
            self.positions = self._positions(state.network)
        studies = self.studies
        self.studies = renamed_studies(studies, self.network, state.network)
        self.network, self.background = state.network, state.background
        selected, self.selection = self.selection, self._existing(state.selection)
        result, stale = self.result, self.stale
        self._results.match(self.network)
        if self.beside is not None:
            self.beside = carried_over(self.beside, self.network) or self.beside
        self.changed.emit()
        if self.result is not result or self.stale != stale:
            self.result_changed.emit()
        if self.studies is not studies:
            self.studies_changed.emit()
        if self.selection != selected:
            self.selection_changed.emit()
        self.updated.emit()

    def _positions(self, network: Network) -> np.ndarray:
        """Where to draw each node. A node that was laid out stays put through later edits."""
        nodes = network.nodes
        points = np.array([[n.x for n in nodes], [n.y for n in nodes]], float).T.reshape(-1, 2)
        missing = np.flatnonzero(np.isnan(points[:, 0])).tolist()
        if any(nodes[at].id not in self._laid_out for at in missing):
            if len(nodes) == len(self.positions) and self._laid_out:
                found = self.positions  # A node was renamed, or its position was emptied.
            else:
                found = layout.positions(network)
            self._laid_out |= {nodes[at].id: found[at].tolist() for at in missing}
        if missing:
            points[missing] = [self._laid_out[nodes[at].id] for at in missing]
        return points


def _stamp(path: Path | None) -> tuple[int, int] | None:
    try:
        status = path.stat() if path else None
    except OSError:
        return None
    return None if status is None else (status.st_mtime_ns, status.st_size)
