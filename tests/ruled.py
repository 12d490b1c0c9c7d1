"""One small network with every design rule, whose optimum can be worked out by hand."""

from functools import cache

from netdesigner import Costs, Limits, Link, LinkType, Network, Node, solve
from netdesigner.model.dossier import Dossier
from netdesigner.model.records import Units


def hamlet() -> Network:
    """West opens, and feeds the school, the mill and the pump; the hut is not worth serving.

    The first link is thick, as a thin one would drop 12. So the drops are 3 at the school, and 7 at
    the mill and the pump. Install is 8 + 4 + 3, the source 5 + 3 × 0.5 and forgone 1: 22.5 in all.
    """
    nodes = [
        Node("west", 0, 0, source=True, opening_cost=5, supply_cost=0.5, max_branches=1),
        Node("east", 12, 0, source=True, opening_cost=100),
        Node("school", 4, 0, demand=2),
        Node("mill", 8, 0, demand=1, revenue=30),
        Node("hut", 4, 3, demand=1, revenue=1),
        Node("pump", 8, 3, required=True),
    ]
    links = [
        Link("A", "west", "school", 4),
        Link("B", "school", "mill", 4),
        Link("C", "mill", "east", 4, resistance=0.5),
        Link("D", "school", "hut", 3),
        Link("E", "mill", "pump", 3),
        Link("F", "school", "pump", 5),
        Link("G", "hut", "mill", 5),
    ]
    return Network(
        nodes,
        links,
        Costs(transport=0),
        link_types=[
            LinkType("thin", install=1, resistance=1),
            LinkType("thick", install=2, resistance=0.25),
        ],
        limits=Limits(max_drop=8, no_crossings=True),
        name="Hamlet",
        units=Units(length="m", flow="kW", cost="EUR"),
    )


@cache
def solved_hamlet() -> Dossier:
    return Dossier(hamlet(), solve(hamlet()))
