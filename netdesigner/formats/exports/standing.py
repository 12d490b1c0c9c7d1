"""How far a design can be trusted, in the words that every export uses."""

from typing import NamedTuple

from netdesigner.model.project import Project
from netdesigner.model.result import STOP_PHRASES
from netdesigner.model.wording import percent


class Standing(NamedTuple):
    """`word` is for a column or a badge. Only a proved design that is current is "optimal"."""

    word: str
    sentence: str


def standing(project: Project) -> Standing:
    result = project.result
    if result is None:
        return Standing("not solved", "Not solved: these are the candidate links.")
    if project.stale:
        return Standing("stale", "Stale: the network has changed since it was solved.")
    stop, gap = STOP_PHRASES.get(result.stopped_by or "", "stopped"), percent(result.gap)
    return {
        "optimal": Standing("optimal", f"Optimal design, proved by a lower bound (gap {gap})."),
        "feasible": Standing(
            "unproved",
            f"Unproved design: {stop}, "
            + ("with no lower bound." if result.gap is None else f"with a gap of {gap}."),
        ),
        "infeasible": Standing("infeasible", "Infeasible: no design exists."),
        "unknown": Standing("no design", f"No design found: {stop}."),
    }[result.status]
