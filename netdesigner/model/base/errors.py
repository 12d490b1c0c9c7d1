"""The errors that reach users as a message, never as a traceback."""

from typing import NamedTuple


class InputError(ValueError):
    """A file, value or option that cannot be used. The text names the place and the cause."""


class InvalidDesign(InputError):
    """A choice of links that breaks a rule of the problem."""

    def __init__(
        self, message: str, nodes: tuple[str, ...] = (), links: tuple[str, ...] = ()
    ) -> None:
        super().__init__(message)
        self.nodes = nodes
        self.links = links


class Overload(InvalidDesign):
    """Too much flow: for the capacity of a link, the supply of a source, or the drop limit."""

    def __init__(
        self,
        message: str,
        nodes: tuple[str, ...] = (),
        links: tuple[str, ...] = (),
        ratio: float = float("inf"),
    ) -> None:
        """`ratio` is the flow, or the drop, over its limit."""
        super().__init__(message, nodes, links)
        self.ratio = ratio


class Fault(NamedTuple):
    """Why no design exists: a sentence, and the nodes and links to highlight."""

    sentence: str
    nodes: tuple[str, ...] = ()
    links: tuple[str, ...] = ()
