"""The document's latest results, and which of them holds after an edit or an undo."""

from collections import deque

from netdesigner.editing.narrowing import narrowed_to
from netdesigner.editing.renaming import carried_over
from netdesigner.model.network import Network
from netdesigner.model.result import Result

_KEPT = 8


class Results:
    """`current` is the one on show, which is `stale` if it does not hold for the network."""

    def __init__(self, current: Result | None = None, stale: bool = False) -> None:
        self.current, self.stale = current, stale
        self._earlier: deque[Result] = deque(maxlen=_KEPT)
        # The current one as it was before unused links were taken away, for when they return.
        self._wider: deque[Result] = deque(maxlen=_KEPT)

    def take(self, result: Result, network: Network) -> None:
        self._retire()
        self.current = result
        self.match(network)

    def match(self, network: Network) -> None:
        """An undo that returns to a problem solved a moment ago brings its result back.

        The result takes new names, and outlasts the loss of what its design does not use.
        """
        if (current := self.current) is None:
            return
        self.stale = False
        for result in (current, *self._wider):
            if (same := carried_over(result, network)) is not None:
                self.current = same
                return
        for at, result in enumerate(self._earlier):
            is_alike = (result.given is None) == (current.given is None)
            if is_alike and (same := carried_over(result, network)) is not None:
                del self._earlier[at]
                self._retire()
                self.current = same
                return
        for result in (current, *self._wider):
            if (narrower := narrowed_to(result, network)) is not None:
                if not any(wider.design is result.design for wider in self._wider):
                    self._wider.appendleft(result)
                self.current = narrower
                return
        self.stale = True

    def _retire(self) -> None:
        self._earlier.extendleft(reversed(self._wider))
        self._wider.clear()
        if self.current is not None:
            self._earlier.appendleft(self.current)
