"""How far a design can be trusted, in the words of the exports, the window and the studies."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from netdesigner.model.base.wording import figure, percent
from netdesigner.model.dossier import Dossier
from netdesigner.model.result import BY_CHECK, CLOSE_GAP, GIVEN, NONE_FOUND, STOP_PHRASES, Result

STALE, REFINED, CHECKED, NOT_FOUND = "stale", "refined", "checked", "not found"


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
    CHECKED: _Wording(
        "unproved", "warning", "Holds, not proved", f"Unproved design: {BY_CHECK}."),
    NOT_FOUND: _Wording(
        "infeasible", "error", "Infeasible: no design found", f"Infeasible: {NONE_FOUND}."),
    GIVEN: _Wording(
        "own design", "accent", "Your design keeps to the rules",
        "Your own design, which keeps to the rules."),
    "violated": _Wording(
        "violated", "error", "Your design breaks a rule", "Your own design, which breaks a rule."),
    "unknown": _Wording("no design", "warning", "No design: {stop}", "No design found: {stop}."),
}
# fmt: on


@dataclass(frozen=True)
class Verdict:
    """`status` is a key of the wordings: a result's status, a finer one, or None if unsolved.

    Code that decides something reads `status`; the rest is for people. `broken` says how the
    design fails the true calculation of an engineering project, if it does. It is `assumed`
    if it rests on a value that nobody has given.
    """

    status: str | None
    gap: float | None = None
    stopped_by: str | None = None
    broken: str = ""
    assumed: bool = False

    @classmethod
    def of(cls, result: Result | None, stale: bool = False) -> "Verdict":
        if result is None:
            return cls(None)
        if stale:
            return cls(STALE)
        broken = result.check.headline if result.check and not result.check.holds else ""
        status = REFINED if result.refined else result.status
        if result.given is not None and status == "feasible":
            status = GIVEN
        elif result.by_check:
            status = NOT_FOUND if result.design is None else CHECKED
        assumed = bool(result.assumptions or (result.check and result.check.assumed))
        return cls(status, result.gap, result.stopped_by, broken, assumed)

    @property
    def needs_warning(self) -> bool:
        """Whether there is a result, but not an optimal design of the present network."""
        return self.status not in (None, "optimal", GIVEN) or bool(self.broken)

    def is_loose(self, tolerance: float) -> bool:
        """Whether the design is optimal only to a gap that is wider than `tolerance`."""
        return self.status == "optimal" and (self.gap or 0) > tolerance

    @property
    def word(self) -> str:
        """For a cell of a table."""
        return "fails the check" if self._fails else self._wording.word

    @property
    def tone(self) -> str:
        """The name of the theme's colour for it."""
        if self.broken:
            return "error"
        tone = self._wording.tone
        return "warning" if self.assumed and tone != "error" else tone

    @property
    def sentence(self) -> str:
        """For a caption or a warning."""
        gap = percent(self.gap)
        bound = "no lower bound" if self.gap is None else f"a gap of {gap}"
        sentence = self._wording.sentence.format(stop=self._stop, gap=gap, bound=bound)
        if self.is_loose(CLOSE_GAP):
            sentence = f"Optimal within {gap}: no design is cheaper by more than that."
        if self._fails:
            return f"The design fails its check. {self.broken}."
        return sentence + " It rests on assumed values." * self.assumed

    def headline(self, tolerance: float, show: Callable[[float | None], str] = percent) -> str:
        """A few words for the window. They name a gap above `tolerance`, as `show` writes it."""
        if self._fails:
            return "Fails the check"
        if self.assumed and self.status in ("optimal", GIVEN):
            return "Holds on an assumption" if self.status == GIVEN else "Optimal on an assumption"
        if self.is_loose(tolerance):
            return f"Optimal within {show(self.gap)}"
        stop = "stopped" if self.stopped_by == "user" else self._stop
        return self._wording.headline.format(stop=stop)

    @property
    def _fails(self) -> bool:
        """Whether it is the solver's design, and fails its check."""
        return bool(self.broken) and self.status != "violated"

    @property
    def _wording(self) -> _Wording:
        return _WORDINGS[self.status]

    @property
    def _stop(self) -> str:
        return STOP_PHRASES.get(self.stopped_by or "", "stopped")


def verdict_of(dossier: Dossier) -> Verdict:
    return Verdict.of(dossier.result, dossier.stale)


def own_against_best(dossier: Dossier, show: Callable[[float], str] = figure) -> str:
    """What the user's own design costs beside the solver's; nothing unless both are current."""
    pair = dossier.result, dossier.beside
    own, best = pair if pair[0] is not None and pair[0].given is not None else pair[::-1]
    if own is None or best is None or own.cost is None or best.cost is None:
        return ""
    if not (own.belongs_to(network := dossier.network) and best.belongs_to(network)):
        return ""

    def more(ours: float, theirs: float) -> str:
        amount = f"{show(abs(ours - theirs))} {network.units.cost}".rstrip()
        return f"{amount} {'more' if ours >= theirs else 'less'}"

    rival = "the optimum" if best.status == "optimal" else "the best design found"
    sentence = f"Your design costs {more(own.cost.total, best.cost.total)} than {rival}"
    if math.isclose(own.cost.total, best.cost.total, rel_tol=1e-9):
        sentence = f"Your design costs the same as {rival}"
    elif network.engineering is not None:
        sentence += f" in all, and {more(own.cost.build, best.cost.build)} to build"
    return sentence + (", but breaks a rule." if own.fails else ".")
