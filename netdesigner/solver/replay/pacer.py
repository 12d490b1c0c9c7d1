"""Holding a solve between its rounds: Pause, Step and a pace."""

import threading
import time
from collections.abc import Callable

# How often a held solve looks for a stop, in seconds.
_POLL = 0.02


class Pacer:
    """The solve calls `wait`, and any other thread the rest.

    `pace` is in rounds a second, or None for full speed.
    """

    def __init__(self, pace: float | None = None) -> None:
        self.pace, self.paused = pace, False
        self._steps = 0
        self._changed = threading.Condition()
        self._released = time.perf_counter()
        # The seconds of past holds, and the start of the present one. They change together.
        self._holds: tuple[float, float | None] = 0.0, None

    @property
    def held_seconds(self) -> float:
        past, since = self._holds
        return past if since is None else past + time.perf_counter() - since

    @property
    def holding(self) -> bool:
        return self._holds[1] is not None

    def pause(self) -> None:
        self._order(True, 0)

    def resume(self) -> None:
        self._order(False, 0)

    def step(self) -> None:
        """Run to the end of one more round, and pause there."""
        with self._changed:
            self._order(True, self._steps + 1)

    def wait(self, stopped: Callable[[], bool], *, round_ended: bool, paced: bool) -> None:
        """Return when the solve may go on. Pause holds within a round too, but Step does not."""
        if not self.paused and not (paced and self.pace):
            return
        with self._changed:
            if round_ended and self._steps:
                self._steps -= 1
            past = self.held_seconds
            self._holds = past, time.perf_counter()
            while (delay := self._delay(paced)) > 0 and not stopped():
                self._changed.wait(min(delay, _POLL))
            self._holds = self.held_seconds, None
            if paced:
                self._released = time.perf_counter()

    def _delay(self, paced: bool) -> float:
        if self.paused:
            return 0.0 if self._steps else _POLL
        pace = self.pace
        return self._released + 1 / pace - time.perf_counter() if paced and pace else 0.0

    def _order(self, paused: bool, steps: int) -> None:
        with self._changed:
            self.paused, self._steps = paused, steps
            self._changed.notify()
