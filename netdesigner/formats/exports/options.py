"""What an export may be told."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    """`view` is how the window draws the network, for pictures and reports to follow.

    `built_only` leaves out the links and junctions that the design does not use. A report has
    `more_sections` besides those that its network remembers.
    """

    decimal_comma: bool = False
    built_only: bool = False
    more_sections: tuple[str, ...] = ()
    view: Mapping[str, Any] = field(default_factory=dict)
    warn: Callable[[str], None] = lambda _: None
