"""One file as a reader gets it."""

from collections.abc import Callable
from dataclasses import dataclass

from netdesigner.formats.text import decode


@dataclass(frozen=True)
class Reading:
    """`note` takes a sentence about something dropped or assumed."""

    file: str
    data: bytes
    note: Callable[[str], None]
    encoding: str | None = None

    def text(self, declared: str | None = None) -> str:
        return decode(self.data, self.note, self.encoding or declared)
