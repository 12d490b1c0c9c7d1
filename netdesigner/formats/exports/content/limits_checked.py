"""Which limits a design was checked against, with the worst value of each, and which it was not."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from netdesigner.model import rules
from netdesigner.model.base.wording import counted
from netdesigner.model.carriers import CARRIERS
from netdesigner.model.carriers.figures import OUTPUT, worst
from netdesigner.model.design import Design
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.rules.branches import Branches
from netdesigner.model.rules.capacity import Capacity
from netdesigner.model.rules.drop import DropLimit
from netdesigner.model.rules.supply import Supply
from netdesigner.model.verification import Check
from netdesigner.views.place_names import place_name
from netdesigner.views.schedule import Schedule

HOLDS, BROKEN, NO_LIMIT, NOT_CHECKED = "holds", "BROKEN", "no limit set", "not checked"


class Finding(NamedTuple):
    """`limit` and `worst` are in `unit`. `at` says where the worst is, in the plans' terms."""

    subject: str
    verdict: str
    limit: float | None = None
    worst: float | None = None
    unit: str = ""
    at: str = ""


def findings(dossier: Dossier, design: Design, schedule: Schedule) -> list[Finding]:
    network = dossier.network
    if dossier.stale:
        return [Finding("Every limit", f"{NOT_CHECKED}: the network has changed")]
    places = _Places(network, design, schedule)
    if network.engineering is not None:
        physics = list(_calculated(network, dossier.check, places))
        return [*physics, *_rules(network, design, places)]
    return [*_rules(network, design, places), Finding("Voltage or pressure", NOT_CHECKED)]


class _Places(NamedTuple):
    network: Network
    design: Design
    schedule: Schedule

    def link(self, name: str) -> str:
        if run := self.schedule.run_of.get(name):
            return run.name
        return f"service link to {place_name(self.network, self.design.by_id[name].end)}"

    def node(self, name: str) -> str:
        feeder, place = self.design.feeder.get(name), place_name(self.network, name)
        if feeder is None:
            return place
        if feeder.id not in self.schedule.run_of:
            feeder = self.design.feeder[feeder.start]
        run = self.link(feeder.id)
        return f"{place}, on {run}" if self.network.node(name).demand else run


def _calculated(network: Network, check: Check | None, places: _Places) -> Iterator[Finding]:
    for subject, quantity, noun in CARRIERS[network.kind].reported:
        if check is None or check.failure:
            yield Finding(subject, NOT_CHECKED)
            continue
        limits = [each for each in check.limits if each.quantity == quantity]
        figures = check.nodes if noun == "node" else check.links
        if not (highest := limits or worst(quantity, 0, noun, figures)):
            yield Finding(subject, f"{NOT_CHECKED}: no ratings")
            continue
        found = highest[0]
        verdict = (HOLDS if found.holds else BROKEN) if limits else NO_LIMIT
        at = places.node(found.place) if noun == "node" else places.link(found.place)
        limit = found.limit if limits else None
        yield Finding(subject, verdict, limit, found.worst, quantity.unit, at)
        if unrated := sum(quantity.name not in own for own in figures.values()):
            yield Finding(f"{subject} of {counted(unrated, 'link')} with no rating", NOT_CHECKED)
    for own in (each for each in (check.limits if check else ()) if each.quantity == OUTPUT):
        verdict, at = HOLDS if own.holds else BROKEN, places.node(own.place)
        yield Finding(
            "A source's output, with losses", verdict, own.limit, own.worst, OUTPUT.unit, at
        )


def _rules(network: Network, design: Design, places: _Places) -> Iterator[Finding]:
    for rule in rules.active(network):
        if network.engineering is not None and isinstance(rule, Capacity | DropLimit | Supply):
            continue  # The true calculation has judged these.
        verdict = BROKEN if any(True for _ in rule.violations(network, design)) else HOLDS
        found = _worst_under(rule, verdict, network, design, places)
        yield found or Finding(rule.title.removeprefix("the ").capitalize(), verdict)


def _worst_under(
    rule: rules.Rule, verdict: str, network: Network, design: Design, places: _Places
) -> Finding | None:
    """The rule's finding with the figure that is nearest to its limit, if it has figures."""
    rated = [link for link in design.links if link.capacity is not None]
    if isinstance(rule, Capacity) and rated:
        link = max(rated, key=lambda link: link.utilisation or 0)
        share = 100 * (link.utilisation or 0)
        return Finding("Share of capacity used", verdict, 100, share, "%", places.link(link.id))
    if isinstance(rule, DropLimit) and (last := design.worst_drop):
        limit, at = network.limits.max_drop, places.node(last.end)
        return Finding("Drop, by the given resistances", verdict, limit, last.drop, "", at)
    if isinstance(rule, Supply):
        subject, unit = "Supply of a source", network.units.flow
        used = [(design.supplied.get(n.id, 0.0), n.supply, n.id) for n in network.sources]
    elif isinstance(rule, Branches):
        subject, unit = "Branches at a node", ""
        leaving = Counter(link.start for link in design.links)
        used = [(leaving[n.id], n.max_branches, n.id) for n in network.nodes]
    else:
        return None
    shares = [(value / most, value, most, name) for value, most, name in used if most]
    if not shares:
        return None
    _, value, most, name = max(shares)
    return Finding(subject, verdict, most, value, unit, places.node(name))
