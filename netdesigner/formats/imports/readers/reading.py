"""One file as a reader gets it."""

from collections.abc import Callable
from dataclasses import dataclass

from netdesigner.formats.imports.remarks import Remarks
from netdesigner.formats.text import decode


@dataclass(frozen=True)
class Reading:
    """`note` and `warn` make a remark about the file as a whole.

    `beside` gives the content of the file with the same name and another extension, if any.
    """

    file: str
    data: bytes
    remarks: Remarks
    encoding: str | None = None
    beside: Callable[[str], bytes | None] = lambda _: None

    def note(self, text: str) -> None:
        self.remarks.note(f"{self.file}: {text}")

    def warn(self, text: str) -> None:
        self.remarks.warn(f"{self.file}: {text}")

    def text(self, declared: str | None = None) -> str:
        return decode(self.data, self.warn, self.encoding or declared)
