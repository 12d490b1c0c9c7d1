"""Small networks whose optima can be worked out by hand."""

from netdesigner import Costs, Link, Network, Node


def village(**costs) -> Network:
    """The cheapest design is A and B, at 7 to install, 2 × 4 + 1 × 7 to carry: 22 in all.

    Without B it is A and C, at 4 + 2 × 5 to install and 8 + 5 to carry: 27.
    """
    nodes = [
        Node("plant", 0, 0, source=True),
        Node("school", 4, 0, demand=2),
        Node("farm", 4, 3, demand=1),
        Node("corner", 0, 3),
    ]
    links = [
        Link("A", "plant", "school", 4, length_rule="straight"),
        Link("B", "school", "farm", 3, length_rule="straight"),
        Link("C", "plant", "farm", 5, install=2),
        Link("D", "plant", "corner", 30),
    ]
    return Network(nodes, links, Costs(**costs), name="Village")
