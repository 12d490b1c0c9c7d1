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
