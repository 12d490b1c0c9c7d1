"""How far a design can be trusted, in the words of the exports, the window and the studies."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from netdesigner.model.base.wording import percent
from netdesigner.model.dossier import Dossier
from netdesigner.model.result import CLOSE_GAP, STOP_PHRASES, Result

STALE, REFINED = "stale", "refined"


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
    REFINED: _Wording(
        "refined", "warning", "Refined, not proved",
        "Refined design, not proved: branch exchanges were tried under the AC load flow."),
    "infeasible": _Wording(
        "infeasible", "error", "Infeasible: no design exists", "Infeasible: no design exists."),
    "unknown": _Wording("no design", "warning", "No design: {stop}", "No design found: {stop}."),
}
# fmt: on


@dataclass(frozen=True)
class Verdict:
    """`status` is a result's status, STALE, REFINED, or None where nothing has been solved.

    Code that decides something reads `status`; the rest is for people. `broken` says how the
    design fails the true calculation of an engineering project, if it does.
    """

    status: str | None
    gap: float | None = None
    stopped_by: str | None = None
    broken: str = ""

    @classmethod
    def of(cls, result: Result | None, stale: bool = False) -> "Verdict":
        if result is None:
            return cls(None)
        if stale:
            return cls(STALE)
        broken = result.check.headline if result.check and not result.check.holds else ""
        status = REFINED if result.refined else result.status
        return cls(status, result.gap, result.stopped_by, broken)

    @property
    def needs_warning(self) -> bool:
        """Whether there is a result, but not an optimal design of the present network."""
        return self.status not in (None, "optimal") or bool(self.broken)

    def is_loose(self, tolerance: float) -> bool:
        """Whether the design is optimal only to a gap that is wider than `tolerance`."""
        return self.status == "optimal" and (self.gap or 0) > tolerance

    @property
    def word(self) -> str:
        """For a cell of a table."""
        return self._wording.word

    @property
    def tone(self) -> str:
        """The name of the theme's colour for it."""
        return "error" if self.broken else self._wording.tone

    @property
    def sentence(self) -> str:
        """For a caption or a warning."""
        gap = percent(self.gap)
        bound = "no lower bound" if self.gap is None else f"a gap of {gap}"
        sentence = self._wording.sentence.format(stop=self._stop, gap=gap, bound=bound)
        if self.is_loose(CLOSE_GAP):
            sentence = f"Optimal within {gap}: no design is cheaper by more than that."
        return f"{sentence} {self.broken}." if self.broken else sentence

    def headline(self, tolerance: float, show: Callable[[float | None], str] = percent) -> str:
        """A few words for the window. They name a gap above `tolerance`, as `show` writes it."""
        if self.broken:
            return "Fails the check"
        if self.is_loose(tolerance):
            return f"Optimal within {show(self.gap)}"
        stop = "stopped" if self.stopped_by == "user" else self._stop
        return self._wording.headline.format(stop=stop)

    @property
    def _wording(self) -> _Wording:
        return _WORDINGS[self.status]

    @property
    def _stop(self) -> str:
        return STOP_PHRASES.get(self.stopped_by or "", "stopped")


def verdict_of(dossier: Dossier) -> Verdict:
    return Verdict.of(dossier.result, dossier.stale)
