"""A rule that the solver has never heard of is obeyed, or refused; it never gives a false proof."""

import random
from dataclasses import dataclass, field, fields

import numpy as np
import pytest

from netdesigner import Costs, Link, LinkType, Network, Node, solve
from netdesigner.model import rules
from netdesigner.model.base.errors import InvalidDesign, Overload
from netdesigner.model.cost import CostPart
from netdesigner.model.design import Choice, fits
from netdesigner.model.rules.rule import Reduction, Row, Rule, Use
from netdesigner.solver import preparation
from netdesigner.solver.bounds.lagrangian import Lagrangian
from netdesigner.solver.errors import NotModelled
from netdesigner.solver.heuristics.growing import grow
from netdesigner.solver.mip.formulation import outer_formulation
from netdesigner.solver.mip.lp_file import write_lp
from netdesigner.solver.options import Options
from netdesigner.solver.presolve.reductions import reduce
from netdesigner.solver.problem import building
from netdesigner.solver.problem.arcs import COST_TERM, Arcs
from netdesigner.solver.problem.building import build_arcs
from netdesigner.solver.problem.steps import cost_step
from netdesigner.solver.tracker import Tracker
from tests.enumeration import optimum, random_network
from tests.solver.checks import assert_solved, remove_help
from tests.solver.test_lp_file import optima
from tests.support import FORMS, share_for


class Exclusion(Rule):
    """Two links, each perhaps only as one type, are not both built."""

    title = "the exclusions"

    def __init__(self, *uses):
        self.uses, self.links = uses, {use.link for use in uses}

    def applies_to(self, network):
        return True

    def violations(self, network, design):
        if all(any(map(use.covers, design.choices)) for use in self.uses):
            yield InvalidDesign("it builds links that exclude each other", links=(*self.links,))

    def rows(self, network):
        yield Row(dict.fromkeys(self.uses, 1), upper=1)

    def accepts(self, built):
        return not all(u.link in built and u.type in (None, built[u.link][1]) for u in self.uses)


class SharedLimit(Exclusion):
    """Two links share one limit on their flows."""

    title = "the shared limit"

    def __init__(self, limit, *uses):
        super().__init__(*uses)
        self.limit = limit

    def violations(self, network, design):
        if not fits(flow := sum(k.flow for k in design.links if k.id in self.links), self.limit):
            yield Overload("two links pass their shared limit", ratio=flow / self.limit)

    def rows(self, network):
        yield Row(flow=dict.fromkeys(self.uses, 1), upper=self.limit)

    def accepts(self, built):
        return sum(built[name][2] for name in self.links & built.keys()) <= self.limit


@pytest.fixture(scope="module")
def cases():
    """Networks, each with a toy rule that its plain optimum breaks."""
    found = []
    for seed in range(150):
        network, rng = random_network(seed, real=seed % 3 > 0), random.Random(seed)
        if len(links := [link for link in solve(network).links if link.flow]) < 2:
            continue
        two = rng.sample(links, 2)
        if seed % 4:
            rule = Exclusion(*(Use(link.id, type=link.type) for link in two))
        else:
            rule = SharedLimit(0.83 * sum(k.flow for k in two), *(Use(k.id) for k in two))
        found.append((network, rule))
    return found


@pytest.fixture
def add_rule(monkeypatch):
    built_in = list(rules.RULES)
    return lambda rule: monkeypatch.setattr(rules, "RULES", [*built_in, rule])


def test_the_toy_rules_decide_the_outcome(cases):
    pairs = [(optimum(network), optimum(network, rule)) for network, rule in cases]
    assert sum(after is None for _, after in pairs) >= 10
    assert sum(after is not None and after > 1.001 * before for before, after in pairs) >= 30


@pytest.mark.parametrize("form", FORMS, ids=str)
def test_every_method_obeys_a_new_rule(cases, add_rule, form):
    for network, rule in cases[: share_for(form, len(cases))]:
        add_rule(rule)
        assert_solved(network, rule, **form)


@pytest.mark.parametrize("first_order", [False, True])
def test_rows_follow_the_reductions_that_a_rule_allows(
    cases, add_rule, monkeypatch, compiled, first_order
):
    remove_help(monkeypatch)
    monkeypatch.setattr(preparation.Prepared, "first_order", first_order)
    monkeypatch.setattr(Exclusion, "allows", Reduction.DEAD_ENDS | Reduction.JUNCTIONS)
    for network, rule in cases[:: 1 + 2 * first_order]:
        add_rule(rule)
        assert_solved(network, rule)


def test_the_lp_file_holds_the_rule(cases, add_rule, tmp_path):
    paths, expected = [], []
    for network, rule in cases:
        if 1 <= network.total_demand < 50 and 1 <= max(k.length for k in network.links) < 10:
            add_rule(rule)
            plain = network.with_costs(exponent=1)
            write_lp(plain, path := tmp_path / f"{len(paths)}.lp")
            paths.append(path)
            expected.append((best := optimum(plain, rule)) and pytest.approx(best, rel=1e-5))
    assert len(paths) >= 10
    assert optima(paths) == expected


# The path s-j-a, in a cheap type and a dear one.
PATH = Network(
    [Node("s", source=True), Node("j"), Node("a", demand=1)],
    [Link("sj", "s", "j", 1), Link("ja", "j", "a", 1)],
    Costs(transport=0),
    link_types=[LinkType("cheap"), LinkType("dear", install=2)],
)
NOT_BOTH_CHEAP = Use("sj", type="cheap"), Use("ja", type="cheap")


def arcs_of(network):
    return build_arcs(network, lambda: None)


def test_no_reduction_runs_unless_every_rule_allows_it(add_rule):
    assert len(reduce(arcs_of(PATH), lambda: None)) == 1
    add_rule(Exclusion(*NOT_BOTH_CHEAP))
    assert len(reduce(arcs_of(PATH), lambda: None)) == 5  # The source's, and each link's two types
    assert solve(PATH).cost.total == 3


def test_infeasibility_names_the_rule(add_rule):
    add_rule(Exclusion(Use("sj"), Use("ja")))
    assert solve(PATH).reasons == ["No tree fits the exclusions, whatever the capacities."]


@pytest.mark.parametrize("form", FORMS, ids=str)
@pytest.mark.parametrize(
    "rule", [Exclusion(*NOT_BOTH_CHEAP), SharedLimit(1.5, Use("sj"), Use("ja"))]
)
def test_a_rule_without_its_rows_is_an_error(add_rule, monkeypatch, form, rule):
    monkeypatch.setattr(rule, "rows", lambda network: ())
    add_rule(rule)
    with pytest.raises(NotModelled, match=r"exclude each other|shared limit"):
        solve(PATH, **form)


def test_rounding_at_a_limit_is_forgiven(add_rule, monkeypatch):
    rule = SharedLimit(2 / (1 + 1.5e-9), Use("sj"), Use("ja"))
    monkeypatch.setattr(rule, "rows", lambda network: ())
    add_rule(rule)
    tracker, arcs = Tracker(PATH, Options()), arcs_of(PATH)
    tracker.offer(grow(arcs, arcs.install))
    assert tracker.design is None


@pytest.mark.parametrize("row", [Row({Use("sj"): 1}, lower=1), Row(flow={Use("ja"): 1}, lower=1)])
def test_a_row_that_could_need_an_idle_link_is_refused(add_rule, monkeypatch, row):
    add_rule(rule := Exclusion())
    monkeypatch.setattr(rule, "rows", lambda network: [row])
    with pytest.raises(NotModelled, match="asks for"):
        arcs_of(PATH)


def test_a_use_can_name_a_direction():
    assert Use("sj", start="s").covers(Choice("sj", "s", "j"))
    assert not Use("sj", start="j").covers(Choice("sj", "s", "j"))


@dataclass(frozen=True, kw_only=True)
class ArcsWithTolls(Arcs):
    toll: np.ndarray = field(metadata=COST_TERM)


def formulation_of(arcs):
    return outer_formulation(preparation.Prepared(arcs, Tracker(PATH, Options()), None, 2, 10))


def test_an_unknown_cost_term_is_refused():
    plain = arcs_of(PATH)
    tolled = ArcsWithTolls(
        **{f.name: getattr(plain, f.name) for f in fields(plain)}, toll=plain.install
    )
    formulation = formulation_of(plain)
    formulation.master.arcs = tolled
    for use in (
        cost_step,
        formulation_of,
        lambda arcs: reduce(arcs, lambda: None),
        lambda _: Lagrangian(formulation),
    ):
        with pytest.raises(NotModelled, match="toll"):
            use(tolled)


def test_an_unknown_cost_part_is_refused(monkeypatch):
    monkeypatch.setattr(building, "COST_PARTS", [CostPart("toll", "Toll", "")])
    with pytest.raises(NotModelled, match="toll"):
        solve(PATH)


def test_the_lagrangian_refuses_an_unknown_column():
    formulation = formulation_of(arcs_of(PATH))
    assert Lagrangian(formulation).bound > 0
    formulation.master.add_columns(-np.ones(1), 1)
    with pytest.raises(NotModelled, match="column"):
        Lagrangian(formulation)
