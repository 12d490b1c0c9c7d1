"""The true calculations against pandapower and pandapipes, and the solver's laws against them."""

import random
from dataclasses import replace

import pytest

from netdesigner import (
    Diversity,
    Link,
    LinkType,
    Network,
    Node,
    Power,
    evaluate,
    import_network,
    load,
    solve,
)
from netdesigner.editing.edits import change
from netdesigner.model.base.bundled import showpieces
from netdesigner.model.demand.diversity import CURVES
from netdesigner.model.dossier import Dossier
from netdesigner.model.pricing import price
from netdesigner.model.records import Units
from netdesigner.reports.registry import export
from tests.engineering.projects import (
    checked,
    heat_town,
    rule_of_thumb,
    shortest_paths,
    street,
    village,
)
from tests.support import SHARED, needs_shared

# pandapower and pandapipes warn of their own future changes.
pytestmark = pytest.mark.filterwarnings("ignore")


def in_pandapower(result, tmp_path):
    import pandapower

    export(Dossier(result.network, result), path := tmp_path / "net.pandapower.json")
    net = pandapower.from_json(str(path))
    pandapower.runpp(net, numba=False)
    return net


def test_the_load_flow_agrees_with_pandapower(tmp_path):
    import pandapower

    network = village(4, 1)
    houses = [node.id for node in network.nodes if node.demand]
    own = {houses[0]: {"tan_phi": -0.5}, network.sources[0].id: {"voltage_pu": 1.03}}
    kinds = [replace(kind, susceptance_us_per_km=900) for kind in network.link_types]
    network = replace(change(network, "nodes", own), link_types=kinds)
    result = solve(network, gap=0.1, refine=False)
    # Built here, and not by the export, so that the two cannot share a mistake.
    net = pandapower.create_empty_network()
    bus = {name: pandapower.create_bus(net, 0.4) for name in result.check.nodes}
    pandapower.create_ext_grid(net, bus[network.sources[0].id], vm_pu=1.03)
    for name in houses:
        mw, tan_phi = network.node(name).demand / 1000, -0.5 if name == houses[0] else 0.328684
        pandapower.create_load(net, bus[name], mw, mw * tan_phi)
    for link in result.links:
        kind = network.type_by_id[link.type]
        pandapower.create_line_from_parameters(
            net, bus[link.start], bus[link.end], max(link.length, 1e-3) / 1000, kind.ohm_per_km,
            kind.reactance_per_km, 900 / 0.314159, kind.amperes / 1000,
        )  # fmt: skip
    pandapower.runpp(net, numba=False)
    nodes, links = result.check.nodes.values(), result.check.links.values()
    assert [n["volts"] for n in nodes] == pytest.approx(list(400 * net.res_bus.vm_pu), rel=1e-6)
    assert [k["current_a"] for k in links] == pytest.approx(
        list(1000 * net.res_line.i_ka), rel=1e-3
    )
    assert [k["loading_percent"] for k in links] == pytest.approx(
        list(net.res_line.loading_percent), rel=1e-3
    )
    loss = sum(link["loss_kw"] for link in links)
    assert loss == pytest.approx(1000 * net.res_line.pl_mw.sum(), rel=1e-3)
    assert loss == pytest.approx(
        1000 * in_pandapower(result, tmp_path).res_line.pl_mw.sum(), rel=1e-3
    )


@pytest.mark.parametrize(("kind", "figure"), [("power", "current_a"), ("heat", "m_per_s")])
def test_under_diversity_each_link_is_checked_at_its_own_design_flow(kind, figure):
    """Each link of a street is held against a plain street with one load of that design flow."""
    network = replace(street(kind), diversity=Diversity(coincidence=0.2))
    sizes = dict.fromkeys(network.link_index, "NAYY 4x240" if kind == "power" else "DN50")
    links = evaluate(network, sizes).check.links
    for link, customers in zip(network.links, (7, 6, 5, 2, 1), strict=True):
        kw = 21 * (0.2 * customers + 0.8 * customers**0.5)
        nodes = [replace(n, demand=kw * (n.id == link.end), customers=1) for n in network.nodes]
        alone = replace(network, nodes=nodes, diversity=None)
        expected = evaluate(alone, sizes).check.links[link.id][figure]
        assert links[link.id][figure] == pytest.approx(expected, rel=0.005)


@needs_shared
def test_a_village_sized_for_its_mean_load_fails_at_its_design_flows():
    plain = load(SHARED / "networks" / "engineering" / "lv-village.netdesign")

    def with_loads(kw):
        return replace(plain, nodes=[replace(n, demand=kw * bool(n.demand)) for n in plain.nodes])

    homes = replace(with_loads(21), diversity=CURVES["kerber"].diversity)
    for_mean = solve(with_loads(2.06), gap=0.1)
    assert for_mean.check.holds
    assert evaluate(homes, for_mean).check.limits[0].worst > 8
    assert solve(homes, gap=0.1).check.holds


def test_the_hydraulics_agree_with_pandapipes():
    import pandapipes

    network = heat_town(3, 2)
    result = solve(network, gap=0.1)
    drops = dict.fromkeys(result.check.nodes, 0.0)
    for celsius in (80, 50):
        net, kelvin = pandapipes.create_empty_network(fluid="water"), celsius + 273.15
        at = {name: pandapipes.create_junction(net, 10, kelvin) for name in drops}
        pandapipes.create_ext_grid(net, at[network.sources[0].id], 10, kelvin)
        for node in (node for node in network.nodes if node.demand):
            pandapipes.create_sink(net, at[node.id], node.demand / (4.186 * 30))
        for link in result.links:
            kind = network.type_by_id[link.type]
            pandapipes.create_pipe_from_parameters(
                net, at[link.start], at[link.end], max(link.length, 1e-3) / 1000,
                kind.diameter_mm / 1000, k_mm=kind.roughness_mm,
            )  # fmt: skip
        pandapipes.pipeflow(
            net, friction_model="colebrook", iter=100, max_iter_colebrook=1000, use_numba=False
        )
        drops = {name: drops[name] + 10 - net.res_junction.p_bar[at[name]] for name in drops}
        if celsius == 80:
            speeds = [link["m_per_s"] for link in result.check.links.values()]
            assert speeds == pytest.approx(list(net.res_pipe.v_mean_m_per_s), rel=0.01)
    ours = {name: figures["drop_bar"] for name, figures in result.check.nodes.items()}
    assert ours == pytest.approx(drops, rel=0.01)


@pytest.mark.parametrize("seed", range(20))
def test_the_laws_are_on_the_safe_side(seed):
    """Random sizes on a tree, with the demand raised until the solver's law just meets a limit."""
    rng = random.Random(seed)
    if seed % 2:
        network = village(
            3, seed, power_factor=rng.uniform(0.6, 1), max_drop_percent=rng.uniform(1, 20)
        )
        kinds = [replace(k, reactance_per_km=rng.uniform(0, 0.45)) for k in network.link_types]
        network = replace(network, link_types=kinds)
    else:
        gradient, bar = rng.choice([None, 100, 500]), rng.uniform(0.2, 8)
        network = heat_town(
            3, seed, supply_c=rng.uniform(55, 130), max_drop_bar=bar, max_pa_per_m=gradient
        )
    network = network.with_limits(no_widening=False)
    names = list(network.type_by_id)[rng.randrange(4) :]
    tree = [choice._replace(type=rng.choice(names)) for choice in shortest_paths(network, None)]
    before = price(network, tree, allow_overload=True)
    times = (network.limits.max_drop / before.worst_drop.drop) ** (1 / network.limits.drop_exponent)
    times = min([times, *(link.capacity / link.flow for link in before.links if link.capacity)])
    network = replace(network, nodes=[replace(n, demand=n.demand * times) for n in network.nodes])
    design, check = price(network, tree), checked(network, tree)
    assert check.holds
    assert max(limit.worst / limit.limit for limit in check.limits) > 0.45
    assert check.cost <= design.cost.total * (1 + 1e-4)


@pytest.mark.parametrize("make", [village, heat_town])
def test_a_design_holds_and_beats_the_rule_of_thumb(make):
    network = make(4, 3)
    result = solve(network, gap=0.03)
    assert result.check.holds
    assert result.cost.total == pytest.approx(result.check.cost, rel=0.02)
    assert result.check.cost < 0.98 * rule_of_thumb(network)


@needs_shared
@pytest.mark.parametrize(("name", "thumb"), [("lv-village", 272_215), ("heat-town", 4_791_151)])
def test_the_shared_projects(name, thumb):
    result = solve(load(SHARED / "networks" / "engineering" / f"{name}.netdesign"), gap=0.1)
    assert result.check.holds
    assert result.cost.total == pytest.approx(result.check.cost, rel=0.02)
    assert result.check.cost < 0.98 * thumb


@needs_shared
@pytest.mark.parametrize(("name", "kw"), [("case33bw", 139.55), ("mv_oberrhein", 801.3)])
def test_a_pandapower_net_reaches_its_least_loss(tmp_path, name, kw):
    result = solve(import_network(SHARED / "imports" / "pandapower" / f"{name}.pandapower.json"))
    assert (result.status, result.refined) == ("feasible", True)
    net = in_pandapower(result, tmp_path)
    assert 1000 * net.res_line.pl_mw.sum() == pytest.approx(kw, abs=0.05)
    assert net.bus.in_service.all()
    if name == "case33bw":
        assert list(net.line.index[~net.line.in_service]) == [6, 8, 13, 31, 36]


def test_refining_finds_what_one_figure_a_load_cannot_show():
    """By their kW, the middle load belongs on the left. The left line is busy with kvar, though."""
    nodes = [
        Node("s", source=True),
        Node("left", demand=90, tan_phi=1.5),
        Node("right", demand=100, tan_phi=0),
    ]
    nodes.append(Node("middle", demand=20, tan_phi=1))
    ways = ("s", "left"), ("s", "right"), ("left", "middle"), ("right", "middle")
    network = Network(
        nodes,
        [Link(f"{a}-{b}", a, b, 100) for a, b in ways],
        link_types=[LinkType("cable", install=0, ohm_per_km=0.2, reactance_per_km=0.08)],
        engineering=Power(voltage_kv=0.4, max_drop_percent=10, loss_value=1),
        units=Units(length="m", flow="kW"),
    )
    proved, refined = solve(network, refine=False), solve(network)
    assert (proved.status, proved.design.feeder["middle"].start) == ("optimal", "left")
    assert (refined.status, refined.design.feeder["middle"].start) == ("feasible", "right")
    assert refined.check.cost < proved.check.cost
    assert refined.summary().startswith("Refined design, not proved")


def test_a_margin_keeps_links_under_a_share_of_their_rating():
    for make in (village, heat_town):
        loose, tight = (
            solve(make(3, 5, max_loading_percent=share), gap=0.05) for share in (100, 30)
        )
        most = [max(k["loading_percent"] for k in r.check.links.values()) for r in (loose, tight)]
        assert most[1] <= 30 < most[0]


def test_kilometres_and_megawatts_give_the_same_design():
    for network in (village(3, 6), heat_town(3, 6)):
        large = replace(
            network,
            nodes=[replace(node, demand=node.demand / 1000) for node in network.nodes],
            links=[replace(link, length=link.length / 1000) for link in network.links],
            link_types=[replace(kind, install=kind.install * 1000) for kind in network.link_types],
            units=Units(length="km", flow="MW"),
        )
        result = solve(network, gap=0.05)
        again = price(large, result.design.choices)
        assert again.cost.total == pytest.approx(result.cost.total)
        assert again.worst_drop.drop == pytest.approx(result.design.worst_drop.drop)
        assert checked(large, again.choices).cost == pytest.approx(result.check.cost)


def test_a_design_that_fails_its_check_says_so():
    network = village(3, 7, max_drop_percent=1)
    houses = {node.id: {"tan_phi": 3} for node in network.nodes if node.demand}
    result = solve(change(network, "nodes", houses), gap=0.05, refine=False)
    assert not result.check.holds
    assert "OVER the limit of 1 %" in result.summary()


def test_the_voltage_limit_changes_the_routes_of_the_example():
    network = load(showpieces()["400 V village"])
    limited, free = (solve(n, gap=0.006) for n in (network, network.with_limits(max_drop=None)))
    assert limited.design.by_id.keys() != free.design.by_id.keys()
    assert max(node["drop_percent"] for node in free.check.nodes.values()) > 10
