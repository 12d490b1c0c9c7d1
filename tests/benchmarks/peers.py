"""The programs that netdesigner is measured against. Each returns (choices, lower bound)."""

from collections import defaultdict

import networkx as nx

from netdesigner.model.design import Choice


def plain_scip(network, time_limit, nlp=True):
    """Model (3.1) to (3.10) of the dissertation, handed to SCIP with its default settings."""
    from pyscipopt import Model, quicksum

    source = network.sources[0].id
    served = [node for node in network.nodes if node.demand]
    arcs = [
        Choice(link.id, start, end)
        for link in network.links
        for start, end in ((link.start, link.end), (link.end, link.start))[: 2 - link.directed]
        if end != source
    ]
    model = Model()
    model.hideOutput()
    model.setParams({"limits/time": time_limit, "limits/gap": 1e-4, "nlp/disable": not nlp})
    x, entering, leaving = {}, defaultdict(list), defaultdict(list)
    for arc in arcs:
        terms = network.terms(network.link(arc.id))
        x[arc] = model.addVar(vtype="B", obj=terms.install)
        flows = [model.addVar(obj=terms.transport * network.transport_rate(k)) for k in served]
        load, congestion = model.addVar(), model.addVar(obj=1)
        model.addCons(quicksum(flows) <= load)
        model.addCons(terms.congestion * load**network.costs.exponent <= congestion)
        for node, flow in zip(served, flows, strict=True):
            model.addCons(flow <= node.demand * x[arc])
            entering[arc.end, node.id].append(flow)
            leaving[arc.start, node.id].append(flow)
    for at in (node.id for node in network.nodes if not node.source):
        model.addCons(quicksum(x[arc] for arc in arcs if arc.end == at) <= 1)
        for node in served:
            net = quicksum(entering[at, node.id]) - quicksum(leaving[at, node.id])
            model.addCons(net == node.demand * (at == node.id))
    model.optimize()
    if not model.getNSols():
        return None, model.getDualbound()
    built = [arc for arc in arcs if model.getVal(x[arc]) > 0.5]
    return _from_source(built, source), model.getDualbound()


def steinerpy(network, time_limit):
    from steinerpy import DirectedSteinerProblem, SteinerProblem

    source = network.sources[0].id
    terminals = [node.id for node in network.nodes if node.demand]
    directed = any(link.directed for link in network.links)
    graph = nx.DiGraph() if directed else nx.Graph()
    for link in sorted(network.links, key=lambda link: -link.length):
        graph.add_edge(link.start, link.end, weight=link.length, id=link.id)
    if directed:
        problem = DirectedSteinerProblem(graph, source, terminals)
    else:
        problem = SteinerProblem(graph, [[source, *terminals]])
    solution = problem.get_solution(time_limit=time_limit)
    edges = list(solution.edges)
    edges += [] if directed else [(end, start) for start, end in edges]
    built = [Choice(graph[start][end]["id"], start, end) for start, end in edges]
    return _from_source(built, source), solution.objective * (1 - solution.gap)


def _from_source(built, source):
    graph = nx.DiGraph((arc.start, arc.end, {"arc": arc}) for arc in built)
    return [graph[start][end]["arc"] for start, end in nx.bfs_edges(graph, source)]


def highs(network, time_limit):
    """Gouveia's model, with one binary for each arc and load, in HiGHS with its defaults.

    It is for whole-numbered demands, one source, and install cost alone.
    """
    import numpy as np
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import coo_array

    source, index = network.sources[0].id, network.node_index
    columns = [
        (Choice(link.id, start, end), load, network.terms(link).install)
        for link in network.links
        for start, end in ((link.start, link.end), (link.end, link.start))
        if end != source
        for load in range(
            int(network.node(end).demand), int(link.capacity - network.node(start).demand) + 1
        )
    ]
    tails, heads = (np.array([index[arc[end]] for arc, _, _ in columns]) for end in (1, 2))
    _, loads, costs = zip(*columns, strict=True)
    each, demand = np.arange(len(columns)), np.array([node.demand for node in network.nodes])

    def at(nodes, values):
        return coo_array((values, (nodes, each)), (len(demand), len(each))).tocsr()[demand > 0]

    fed_once = LinearConstraint(at(heads, np.ones(len(each))), 1, 1)
    balance = LinearConstraint(at(heads, loads) - at(tails, loads), *[demand[demand > 0]] * 2)
    answer = milp(
        costs,
        integrality=1,
        bounds=Bounds(0, 1),
        constraints=[fed_once, balance],
        options={"time_limit": time_limit, "mip_rel_gap": 1e-4},
    )
    built = None if answer.x is None else [columns[at][0] for at in np.flatnonzero(answer.x > 0.5)]
    return built, answer.mip_dual_bound or 0


def optiwindnet(network, time_limit):
    """Its exact router on CP-SAT. It makes its own candidates and forbids crossings, so this
    returns its own objective in place of choices."""
    import numpy as np
    from optiwindnet.api import MILPRouter, WindFarmNetwork

    farm = WindFarmNetwork(
        cables=int(network.links[0].capacity),
        turbinesC=np.array([node.position for node in network.nodes if node.demand]),
        substationsC=np.array([node.position for node in network.sources]),
    )
    farm.optimize(router=MILPRouter("ortools.cp_sat", time_limit=time_limit, mip_gap=1e-4))
    found = farm.solution_info()
    return float(found["objective"]), float(found["bound"])
