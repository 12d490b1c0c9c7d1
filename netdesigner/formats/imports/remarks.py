"""What an import tells the user: notes on what was done, and warnings on what needs a look."""

from collections.abc import Iterable
from typing import NamedTuple

from netdesigner.formats.imports.layer import Layer


class Remark(NamedTuple):
    """A sentence and what it is about: a layer, the index of one of its rows, or node ids."""

    text: str
    warning: bool
    layer: Layer | None = None
    row: int | None = None
    nodes: tuple[str, ...] = ()


def in_all(count: int, noun: str) -> str:
    """The end of a sentence about the first of several rows; nothing if it is the only one."""
    return f" ({count:,} such {noun}s in all)" if count > 1 else ""


class Remarks:
    """Collects each sentence once. One about a layer or a row gets that place put before it."""

    def __init__(self, earlier: Iterable[Remark] = ()) -> None:
        self._by_text = {remark.text: remark for remark in earlier}

    def all(self) -> tuple[Remark, ...]:
        return tuple(self._by_text.values())

    def note(
        self,
        text: str,
        layer: Layer | None = None,
        row: int | None = None,
        nodes: Iterable[str] = (),
    ) -> None:
        """Say something routine."""
        self._add(Remark(text, False, layer, row, tuple(nodes)))

    def warn(
        self,
        text: str,
        layer: Layer | None = None,
        row: int | None = None,
        nodes: Iterable[str] = (),
    ) -> None:
        """Say something that may make the network wrong."""
        self._add(Remark(text, True, layer, row, tuple(nodes)))

    def _add(self, remark: Remark) -> None:
        if layer := remark.layer:
            place = layer.title if remark.row is None else layer.place(remark.row)
            remark = remark._replace(text=f"{place}: {remark.text}")
        self._by_text.setdefault(remark.text, remark)
