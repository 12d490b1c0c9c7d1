"""Networks whose studies can be worked out by hand."""

from netdesigner import Costs, Link, Network, Node, load
from tests.support import DATA


def grid12():
    return load(DATA / "grid12.netdesign")


def offers(*lines, **link):
    """Parallel links to one unit of demand, costing intercept + slope × e each."""
    nodes = [Node("s", 0, 0, source=True), Node("a", 1, 0, demand=1)]
    links = [
        Link(f"L{at}", "s", "a", slope, install=intercept / slope, **link)
        for at, (intercept, slope) in enumerate(lines)
    ]
    return Network(nodes, links, Costs(transport=0, congestion_per_length=True))


def triangle(capacity=None, supply=None):
    """The chain s-a-b costs 2 + 5e, and the star 3 + 2e. `capacity` is that of s-a."""
    nodes = [
        Node("s", 0, 0, source=True, supply=supply),
        Node("a", 1, 0, demand=1),
        Node("b", 1, 1, demand=1),
    ]
    links = [
        Link("sa", "s", "a", 1, capacity=capacity),
        Link("ab", "a", "b", 1),
        Link("sb", "s", "b", 2),
    ]
    return Network(nodes, links, Costs(transport=0, congestion=0.1))
