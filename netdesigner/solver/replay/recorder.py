"""Where the methods say what a round did, and where a solve is held."""

from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING

import numpy as np

from netdesigner.model.network import Network
from netdesigner.solver.bookkeeper import Bookkeeper
from netdesigner.solver.problem.tree import decode
from netdesigner.solver.replay.pacer import Pacer

if TYPE_CHECKING:
    from netdesigner.solver.kernels.types import Floats
    from netdesigner.solver.mip.master import Master
    from netdesigner.solver.problem.rows import Rows
    from netdesigner.solver.replay.program import Program
    from netdesigner.solver.replay.rounds import Batch, Flaw, Proposal, Round, Stage

MOST_NODES, MOST_LINKS = 150, 600
# A recording ends at this many rounds, or this many numbers, which take about 50 MB once shown.
MOST_ROUNDS, _MOST_NUMBERS = 1000, 1_000_000


def is_recorded(network: Network) -> bool:
    return len(network.nodes) <= MOST_NODES and len(network.links) <= MOST_LINKS


class Recorder:
    """A method calls `begin`, then the tracker's `next_iteration`, then `end` with its cuts.

    Each round goes to `keep`. Without that, or for a large network, nothing is recorded, and the
    pacer takes every iteration for a round.
    """

    def __init__(
        self, tracker: Bookkeeper, pacer: Pacer | None, keep: "Callable[[Round], object] | None"
    ) -> None:
        self._tracker, self._pacer = tracker, pacer
        self._keep = keep if is_recorded(tracker.network) else None
        self._open: tuple[Stage, Proposal | None] | None = None
        self._program: tuple[Master, Program] | None = None
        self._last: Round | None = None
        self._rounds = self._numbers = 0
        self._branched = False

    @property
    def is_open(self) -> bool:
        return self._open is not None

    def begin(self, stage: "Stage") -> None:
        """A round without a solution of a master."""
        if self._keep is not None:
            self.end()
            self._open = stage, None

    def propose(
        self,
        stage: "Stage",
        master: "Master",
        point: "Floats",
        given: "Rows | None" = None,
    ) -> None:
        """Begin a round with a master's solution. `given` are rows that it had from the start."""
        self.end()
        if self._keep is None:
            return
        from netdesigner.solver.replay.program import Program
        from netdesigner.solver.replay.rounds import Proposal

        if self._program is None or self._program[0] is not master:
            self._program = master, Program(master)
        else:
            given = None
        x = point[master.x]
        tree = decode(master.arcs, x) if np.abs(x - np.round(x)).max() < 1e-5 else None
        flaw: Flaw = (
            "" if tree is None or tree.valid else "rule" if tree.connected else "disconnected"
        )
        cost = tree.cost if tree is not None and tree.valid else None
        self._open = stage, Proposal(self._program[1], point, cost, flaw, given)

    def end(self, batches: "Iterable[Batch]" = ()) -> None:
        """Close the round that is open, if one is."""
        if self._open is not None:
            self._close(tuple(batches))
            self._wait(round_ended=True)

    def iterated(self) -> None:
        if self._open is None:
            self._branched = True
            self._wait(round_ended=self._keep is None, paced=False)

    def finish(self) -> None:
        """Close the last round, and add one for whatever came after it."""
        if self._open is not None:
            self._close(())
        last, now = self._last, self._tracker.bounds
        if self._keep is None:
            return
        if self._tracker.exhausted and self._tracker.design is None:
            self._open = "infeasible", None
        elif last is None or last.bounds[2:] != now[2:]:
            self._open = "branching" if self._branched else "rest", None
        if self._open is not None:
            self._close(())

    def _close(self, batches: "tuple[Batch, ...]") -> None:
        from netdesigner.solver.replay.rounds import Round

        assert self._open is not None and self._keep is not None
        (stage, proposal), self._open, tracker = self._open, None, self._tracker
        self._rounds, self._branched = self._rounds + 1, False
        self._numbers += sum(batch.size for batch in batches)
        self._numbers += len(proposal.scaled) if proposal else 0
        full = self._rounds >= MOST_ROUNDS or self._numbers >= _MOST_NUMBERS
        self._last = Round(
            self._rounds, stage, tracker.bounds, tracker.design, proposal, batches, full
        )
        self._keep(self._last)
        if full:
            self._keep = None

    def _wait(self, round_ended: bool, paced: bool = True) -> None:
        if self._pacer is not None:
            self._pacer.wait(self._tracker.is_stopped, round_ended=round_ended, paced=paced)
