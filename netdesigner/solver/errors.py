"""The ways in which a solve is cut short."""

from collections.abc import Iterable


class Stopped(Exception):
    """Unwinds the search once there is a reason to stop."""


class OutOfScale(Exception):
    """A design's cost is so far from what was expected that the master must be scaled anew."""


class NumericalTrouble(Exception):
    """SCIP gave up on an LP, or gave an answer that is known to be wrong."""


class NotModelled(NotImplementedError):
    """A rule, cost term or column that part of the solver does not account for.

    This is a fault in the program, not in the network. To go on would risk a false proof.
    """


class NothingToRoute(Exception):
    """All that is needed lies in dead ends, so the master is quicker than a town's bound."""


def refuse_unknown(user: str, noun: str, present: Iterable[str], known: Iterable[str]) -> None:
    """Raise NotModelled if something is present that the `user` of it has not been taught."""
    if unknown := sorted(set(present) - set(known)):
        raise NotModelled(f"{user} does not know the {noun} {', '.join(unknown)}")
