"""Undo steps."""

import weakref
from collections.abc import Callable
from dataclasses import fields
from typing import Any, NamedTuple

from PySide6.QtGui import QUndoCommand

from netdesigner.model.dossier import Background
from netdesigner.model.network import Network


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
        self._show, self._merge = show, merge

    def redo(self) -> None:
        self._show(_unpacked(self._after))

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
    """Hold on to a network's fields only: its cached indexes would take ten times the memory."""
    values = {field.name: getattr(state.network, field.name) for field in fields(Network)}
    return weakref.ref(state.network), values, *state[1:]


def _unpacked(packed: tuple[Any, ...]) -> State:
    return State(packed[0]() or Network(**packed[1]), *packed[2:])
