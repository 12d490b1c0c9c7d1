import pytest

from netdesigner import InputError
from netdesigner.formats.steinlib import read_steinlib

STAR = """33D32945 STP File, STP Format Version 1.0
SECTION Comment
Name "star"
END
Section Graph
Nodes 4
EDGES 3
E 1 2 5
e 2 3 1.5
A 2 4 2 9
End
SECTION Terminals
Terminals 3
T 3
T 1
T 4
END
SECTION Coordinates
DD 1 0 7
END
EOF
"""


def test_the_first_terminal_feeds_the_others_at_installation_cost_alone(write):
    network = read_steinlib(write("star.stp", STAR))
    assert [(n.id, n.demand, n.source) for n in network.nodes] == [
        ("1", 1, False),
        ("2", 0, False),
        ("3", 0, True),
        ("4", 1, False),
    ]
    assert [(k.length, k.directed) for k in network.links] == [(5, False), (1.5, False), (2, True)]
    assert (network.costs.install, network.costs.transport, network.costs.congestion) == (1, 0, 0)
    assert network.node("1").position == (0, 7)


def test_a_root_is_the_source(write):
    network = read_steinlib(write("star.stp", STAR.replace("T 3", "Root 2\nT 3")))
    assert [node.id for node in network.sources] == ["2"]
    assert network.total_demand == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("E 1 2 5", "E 1 9 5", "line 8: node 9 is not between 1 and 4"),
        ("E 1 2 5", "E 1 2", "line 8: 'E' needs 3 values"),
        ("E 1 2 5", "E 1 2 five", "line 8: the cost must be a number"),
        ("E 1 2 5\n", "", "declares 3 edges but lists 2"),
        ("Nodes 4", "Nodes 4000000000", "past the limit of 100,000 nodes"),
        ("T 3", "TP 3 10", "prizes"),
        ("END\nEOF\n", "", "cut off"),
    ],
)
def test_a_fault_is_named(write, old, new, message):
    with pytest.raises(InputError, match=f"star.stp: .*{message}"):
        read_steinlib(write("star.stp", STAR.replace(old, new)))


@pytest.mark.parametrize(
    ("name", "message"), [("max_degrees", "changes the problem"), ("presolve_fixed", "cost of 40")]
)
def test_a_section_that_changes_the_problem_is_refused(trouble, name, message):
    with pytest.raises(InputError, match=f"line 18: .*{message}"):
        trouble(f"graphs/{name}.stp")


@pytest.mark.parametrize("section", ["Presolve\nFIXED 0\nLOWER 3", "Tree Decomposition\nb 1 2"])
def test_a_section_that_leaves_the_problem_alone_is_named(write, section):
    said, text = [], STAR.replace("EOF", f"SECTION {section}\nEND\nEOF")
    assert len(read_steinlib(write("star.stp", text), said.append).links) == 3
    assert "skipped lines" in said[-1]
