"""What a solve reports, while it runs and when it ends."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from netdesigner.model.base.errors import Fault
from netdesigner.model.base.wording import counted, figure, listed, named, percent, quoted
from netdesigner.model.carriers import GENERAL
from netdesigner.model.cost import Cost
from netdesigner.model.design import BuiltLink, Design
from netdesigner.model.labels import parts_in
from netdesigner.model.network import Network
from netdesigner.model.serialization import to_record
from netdesigner.model.service import Service, service_of
from netdesigner.model.verification import Check

if TYPE_CHECKING:
    import networkx

STATUSES = ("optimal", "feasible", "infeasible", "unknown", "violated")
# The `method` of a result that is the user's own design.
GIVEN = "given"
# Up to this gap the bounds count as having met. It is the default tolerance.
CLOSE_GAP = 1e-4
STOP_PHRASES = {
    "gap": "the bounds met",
    "time_limit": "stopped at the time limit",
    "iteration_limit": "stopped at the iteration limit",
    "user": "stopped by the user",
}
NONE_FOUND = "no design was found that keeps to the limits"
BY_CHECK = "it was found by the true calculation"


def relative_gap(lower: float | None, upper: float | None) -> float | None:
    if lower is None or upper is None:
        return None
    return max(0.0, (upper - lower) / upper) if upper else 0.0


class Bounds(NamedTuple):
    """A point of the convergence history."""

    iteration: int
    seconds: float
    lower: float | None
    upper: float | None


@dataclass(frozen=True, slots=True, kw_only=True)
class Progress:
    """The state of a running solve. `design` is set only when it is a new best design."""

    iteration: int
    seconds: float
    lower: float | None
    upper: float | None
    design: Design | None = None

    @property
    def gap(self) -> float | None:
        return relative_gap(self.lower, self.upper)


@dataclass(frozen=True, kw_only=True)
class Result:
    """The outcome of a solve. Being infeasible or stopped is an outcome too."""

    status: str
    stopped_by: str | None
    method: str
    textbook: bool = False
    design: Design | None = None
    lower_bound: float | None = None
    iterations: int = 0
    seconds: float = 0.0
    history: tuple[Bounds, ...] = field(default=(), repr=False)
    faults: tuple[Fault, ...] = ()
    # Empty once an edit has carried the result over, as it is slow to work out. See `problem`.
    fingerprint: str = field(default="", repr=False)
    # None for a result that was saved beside a network that had been edited since.
    network: Network | None = field(default=None, repr=False, compare=False)
    # The design under true physics, in an engineering project.
    check: Check | None = field(default=None, repr=False, compare=False)
    # Whether the design was then refined under the AC load flow, of which nothing is proved.
    refined: bool = False
    # Whether a search under true physics had the last word, as the approximate model had no design
    # that holds. Nothing is then proved: neither that this is the cheapest, nor that there is none.
    by_check: bool = False
    # Of the user's own design: the links that were given, each with its type if that was fixed.
    given: Mapping[str, str | None] | None = field(default=None, repr=False, hash=False)

    @property
    def problem(self) -> str:
        """The fingerprint of the problem that it answers."""
        return self.fingerprint or (self.network.fingerprint if self.network else "")

    @property
    def cost(self) -> Cost | None:
        return self.design.cost if self.design else None

    @property
    def build_cost(self) -> float | None:
        """What the new links and sources cost, with no loss in it."""
        return self.design.cost.build if self.design else None

    @property
    def fails(self) -> bool:
        """Whether it has a design that breaks a rule, or a limit in the true calculation."""
        return self.status == "violated" or (self.check is not None and not self.check.holds)

    @property
    def breaches(self) -> list[Fault]:
        """Why there is no design, or where the design fails."""
        return list(self.faults) or (self.check.breaches() if self.check else [])

    @property
    def assumptions(self) -> list[str]:
        """What its design rests on that the user has not said."""
        if self.network is None or self.design is None:
            return []
        built = (self.network.link(link.id) for link in self.links)
        if not (unknown := [link.id for link in built if self.network.has_unknown_type(link)]):
            return []
        types = list(dict.fromkeys(str(self.design.by_id[name].type) for name in unknown))
        return [
            f"The type of the existing {named('link', unknown, 4)} is not known. It is assumed to "
            f"be {listed(types[:4], 'or')}{' and so on' * (len(types) > 4)}, at no cost; "
            "set its built type."
        ]

    @property
    def gap(self) -> float | None:
        return relative_gap(self.lower_bound, self.design.cost.total if self.design else None)

    @property
    def links(self) -> tuple[BuiltLink, ...]:
        return self.design.links if self.design else ()

    @property
    def unserved(self) -> tuple[str, ...]:
        """The ids of the optional customers that the design leaves out."""
        return self.design.unserved if self.design else ()

    @property
    def service(self) -> Service | None:
        """Customers and demand served, and profit; None without optional customers."""
        if self.design is None or self.network is None or self.design.forgone is None:
            return None
        return service_of(self.network, self.design)

    @property
    def reasons(self) -> list[str]:
        return [fault.sentence for fault in self.breaches]

    def belongs_to(self, network: Network) -> bool:
        """False once the problem has been edited: the result is then stale."""
        if self.network is not None:
            return self.network.same_problem(network)
        return self.fingerprint == network.fingerprint

    def to_dict(self) -> dict[str, Any]:
        record: dict[str, Any] = {
            "format": "netdesigner-result",
            "version": 1,
            "status": self.status,
            "stopped_by": self.stopped_by,
            "method": self.method,
            "textbook": self.textbook,
            "cost": None if self.design is None else cost_to_dict(self.design),
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "iterations": self.iterations,
            "seconds": self.seconds,
            "links": [_link_to_dict(link) for link in self.links],
            "history": [point._asdict() for point in self.history],
        }
        if self.design is not None and self.design.forgone is not None:
            record["unserved"] = list(self.unserved)
        if (service := self.service) is not None:
            record["service"] = service._asdict()
        if self.network is not None and self.network.engineering is not None:
            record["build_cost"] = self.build_cost
        if self.design and self.network and (sources := _sources(self.network, self.design)):
            record["sources"] = sources
        if assumptions := self.assumptions:
            record["assumptions"] = assumptions
        record |= {flag: True for flag in ("refined", "by_check") if getattr(self, flag)}
        if self.check is not None:
            record["check"] = self.check.to_dict()
        has_reasons = self.status == "infeasible" or self.fails
        return record | {"reasons": self.reasons} if has_reasons else record

    def to_networkx(self) -> networkx.DiGraph:
        """The design, with edges in the direction of flow."""
        import networkx

        graph = networkx.DiGraph()
        for link in self.links:
            attributes = {"id": link.id, "flow": link.flow, "length": link.length}
            if link.type is not None:
                attributes["type"] = link.type
            if link.drop is not None:
                attributes["drop"] = link.drop
            if link.demand is not None:
                attributes |= {"demand": link.demand, "customers": link.customers}
            graph.add_edge(link.start, link.end, **attributes, cost=link.cost.total)
        if self.network and self.design:
            for node in self.network.nodes:
                if node.source or node.id in graph:
                    record = to_record(node, self.network.format_version)
                    graph.add_nodes_from([(record.pop("id"), record)])
        return graph

    def summary(self) -> str:
        """A few lines for a person to read."""
        lines = [self._heading, *(f"- {reason}" for reason in self.reasons)]
        if self.status == "infeasible":
            return "\n".join(lines)
        rows, unit = [], self.network.units.cost if self.network else ""
        if self.design is not None:
            kind = self.network.kind if self.network else GENERAL
            rows = _cost_rows(kind, self.design, unit)
            rows.append(("Built links", f"{len(self.links):,}"))
            rows += self._rule_rows(self.design, unit)
        if self.given is None:
            method = f"{self.method} (textbook)" if self.textbook else self.method
            iterations = counted(self.iterations, "iteration")
            rows += [
                ("Lower bound", figure(self.lower_bound, 10)),
                ("Gap", percent(self.gap)),
                ("Method", f"{method}, {iterations}, {self.seconds:.2f} s"),
            ]
        elif added := len(self.links) - len(self.given):
            proof = "at least cost" if self.stopped_by == "gap" else "not proved to be the cheapest"
            rows.append(("Completed", f"with {counted(added, 'more link')}, {proof}"))
        lines += [f"{label:<14}{value}" for label, value in rows]
        if self.check is not None:
            lines.append(self.check.headline)
            lines += [f"  {label:<19}{value}" for label, value in self.check.rows()]
        return "\n".join([*lines, *self.assumptions])

    @property
    def _heading(self) -> str:
        stop = STOP_PHRASES.get(self.stopped_by or "", "stopped")
        assumed = ", on an assumption" * bool(
            self.assumptions or (self.check and self.check.assumed)
        )
        if self.status == "infeasible":
            return f"Infeasible: {NONE_FOUND if self.by_check else 'no design exists'}."
        if self.design is None:
            return f"No design found: {stop}"
        if self.given is not None:
            kept = f"keeps to the rules{assumed}"
            return f"Your design {'breaks a rule' if self.fails else kept}"
        if self.fails:
            return "The design fails its check, and no design that holds was found"
        if self.by_check:
            return f"Feasible design, not proved optimal: {BY_CHECK}"
        if self.refined:
            return "Refined design, not proved: branch exchanges were tried under the AC flow"
        if self.status == "feasible":
            return f"Feasible design, not proved optimal: {stop}"
        within = f", within {percent(self.gap)}" if (self.gap or 0) > CLOSE_GAP else ""
        return f"Optimal design{within}{assumed}"

    def _rule_rows(self, design: Design, unit: str) -> list[tuple[str, str]]:
        rows = []
        if (worst := design.worst_drop) is not None and self.check is None:
            limit = f" (limit {figure(self.network.limits.max_drop)})" if self.network else ""
            rows.append(("Worst drop", f"{figure(worst.drop)} at node {quoted(worst.end)}{limit}"))
        if design.source_flows is not None:
            flow, peaks = (sum(at.values()) for at in (design.supplied, design.demand_supplied))
            amount = f"{figure(flow, 5)} {self.network.units.flow if self.network else ''}".rstrip()
            rows.append(("Design flow", f"{amount}, for peaks that add up to {figure(peaks, 5)}"))
        if design.source_costs is not None and self.network is not None:
            rows.append(("Sources open", f"{len(design.supplied)} of {len(self.network.sources)}"))
        if (service := self.service) is not None:
            customers = f"{service.customers_served:,} of {counted(service.customers, 'customer')}"
            demand = f"demand {figure(service.demand_served)} of {figure(service.demand)}"
            rows.append(("Served", f"{customers}, {demand}"))
            won = (
                ("Revenue", service.revenue)
                if service.profit is None
                else ("Profit", service.profit)
            )
            rows.append((won[0], f"{figure(won[1], 10)} {unit}".rstrip()))
        return rows


def _sources(network: Network, design: Design) -> list[dict[str, Any]]:
    """The sources in use, where the links alone do not tell which they are or what they give."""
    if network.diversity is None and not any(node.candidate for node in network.sources):
        return []
    return [
        {"id": name, "type": None, "flow": flow}
        | ({} if network.diversity is None else {"demand": design.demand_supplied[name]})
        for name, flow in design.supplied.items()
    ]


def _cost_rows(kind: str, design: Design, unit: str) -> list[tuple[str, str]]:
    cost = design.cost
    rows = [("Build cost", cost.build)] * (kind != GENERAL) + [("Total cost", cost.total)]
    parts = cost.by_part(parts_in(kind, design.parts))
    return [(label, f"{figure(value, 10)} {unit}".rstrip()) for label, value in rows] + [
        (f"  {part.label.lower()}", figure(value, 10)) for part, value in parts
    ]


def cost_to_dict(design: Design) -> dict[str, float]:
    parts = {part.name: amount for part, amount in design.cost.by_part(design.parts)}
    return {"total": design.cost.total} | parts


def _link_to_dict(link: BuiltLink) -> dict[str, Any]:
    record = {"id": link.id, "from": link.start, "to": link.end, "flow": link.flow}
    if link.demand is not None:
        record |= {"demand": link.demand, "customers": link.customers}
    optional = {"type": link.type, "utilisation": link.utilisation, "drop": link.drop}
    return record | {key: value for key, value in optional.items() if value is not None}
