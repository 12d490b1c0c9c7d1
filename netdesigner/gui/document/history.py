"""Undo steps."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, NamedTuple

from PySide6.QtGui import QUndoCommand

from netdesigner.model.network import Network
from netdesigner.model.project import Background


class Selection(NamedTuple):
    nodes: frozenset[str] = frozenset()
    links: frozenset[str] = frozenset()

    def __bool__(self) -> bool:
        return bool(self.nodes or self.links)


class State(NamedTuple):
    network: Network
    background: Background | None
    selection: Selection


class Step(QUndoCommand):
    """Swaps one state for another. Consecutive steps with the same `merge` key become one."""

    def __init__(
        self, name: str, before: State, after: State, show: Callable[[State], None], merge: object
    ) -> None:
        super().__init__(name)
        self._before, self._after = _packed(before), _packed(after)
        self._ready: State | None = after
        self._show, self._merge = show, merge

    def redo(self) -> None:
        state, self._ready = self._ready or _unpacked(self._after), None
        self._show(state)

    def undo(self) -> None:
        self._show(_unpacked(self._before))

    def id(self) -> int:
        return -1 if self._merge is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        if not isinstance(other, Step) or other._merge != self._merge:
            return False
        self._after = other._after
        return True


def _packed(state: State) -> tuple[Any, ...]:
    """Keep a network's fields only: its cached indexes would take ten times the memory."""
    return {f.name: getattr(state.network, f.name) for f in fields(Network)}, *state[1:]


def _unpacked(packed: tuple[Any, ...]) -> State:
    return State(Network(**packed[0]), *packed[1:])
