"""What the master and the recorder need of the tracker, which itself holds a recorder."""

from typing import Protocol

from netdesigner.model.design import Design
from netdesigner.model.network import Network
from netdesigner.model.result import Bounds


class Bookkeeper(Protocol):
    """The best design and the proved bound of a solve. `Tracker` documents each member."""

    network: Network
    design: Design | None
    upper: float
    exhausted: bool

    @property
    def bounds(self) -> Bounds: ...

    def prove(self, bound: float) -> None: ...

    def stop_if_due(self) -> None: ...

    def is_stopped(self) -> bool: ...
