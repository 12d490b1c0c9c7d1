"""What an export may be told."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any


@dataclass(frozen=True, kw_only=True)
class ExportOptions:
    """`view` is how the window draws the network, for pictures and reports to follow."""

    decimal_comma: bool = False
    view: Mapping[str, Any] = field(default_factory=dict)
    warn: Callable[[str], None] = lambda _: None
