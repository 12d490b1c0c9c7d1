"""How far a design can be trusted, in the words of the exports, the window and the studies."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from netdesigner.model.project import Project
from netdesigner.model.result import STOP_PHRASES, Result
from netdesigner.model.wording import percent

STALE = "stale"


class _Wording(NamedTuple):
    word: str
    tone: str
    headline: str
    sentence: str


# fmt: off
_WORDINGS = {
    None: _Wording(
        "not solved", "muted", "Not solved yet", "Not solved: these are the candidate links."),
    STALE: _Wording(
        "stale", "warning", "Out of date: solve again",
        "Stale: the network has changed since it was solved."),
    "optimal": _Wording(
        "optimal", "good", "Proved optimal",
        "Optimal design, proved by a lower bound (gap {gap})."),
    "feasible": _Wording(
        "unproved", "warning", "Not proved: {stop}", "Unproved design: {stop}, with {bound}."),
    "infeasible": _Wording(
        "infeasible", "error", "Infeasible: no design exists", "Infeasible: no design exists."),
    "unknown": _Wording("no design", "warning", "No design: {stop}", "No design found: {stop}."),
}
# fmt: on


@dataclass(frozen=True)
class Verdict:
    """`status` is a result's status, STALE, or None where nothing has been solved.

    Code that decides something reads `status`; the rest is for people.
    """

    status: str | None
    gap: float | None = None
    stopped_by: str | None = None

    @classmethod
    def of(cls, result: Result | None, stale: bool = False) -> "Verdict":
        if result is None:
            return cls(None)
        return cls(STALE) if stale else cls(result.status, result.gap, result.stopped_by)

    @property
    def needs_warning(self) -> bool:
        """Whether there is a result, but not an optimal design of the present network."""
        return self.status not in (None, "optimal")

    def is_loose(self, tolerance: float) -> bool:
        """Whether the design is optimal only to a gap that is wider than `tolerance`."""
        return self.status == "optimal" and (self.gap or 0) > tolerance

    @property
    def word(self) -> str:
        """For a cell of a table."""
        return _WORDINGS[self.status].word

    @property
    def tone(self) -> str:
        """The name of the theme's colour for it."""
        return _WORDINGS[self.status].tone

    @property
    def sentence(self) -> str:
        """For a caption or a warning."""
        gap = percent(self.gap)
        bound = "no lower bound" if self.gap is None else f"a gap of {gap}"
        return _WORDINGS[self.status].sentence.format(stop=self._stop, gap=gap, bound=bound)

    def headline(self, tolerance: float, show: Callable[[float | None], str] = percent) -> str:
        """A few words for the window. They name a gap above `tolerance`, as `show` writes it."""
        if self.is_loose(tolerance):
            return f"Optimal within {show(self.gap)}"
        stop = "stopped" if self.stopped_by == "user" else self._stop
        return _WORDINGS[self.status].headline.format(stop=stop)

    @property
    def _stop(self) -> str:
        return STOP_PHRASES.get(self.stopped_by or "", "stopped")


def verdict_of(project: Project) -> Verdict:
    return Verdict.of(project.result, project.stale)
