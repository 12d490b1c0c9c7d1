import pytest

from netdesigner import Network, Node
from netdesigner.views.place_names import place_name


@pytest.mark.parametrize(
    ("name", "extra", "expected"),
    [
        ("w167224034", {"name": "School", "addr:street": "Lane", "addr:housenumber": 2}, "School"),
        ("w167224034", {"name": None, "addr_stree": "Lane", "addr_house": "2a"}, "Lane 2a"),
        ("buildings-17", {"addr:housenumber": "2"}, "buildings-17"),
        ("Town hall", {"name": "Other"}, "Town hall"),
    ],
)
def test_only_a_serial_id_gives_way_and_only_to_a_name_or_a_whole_address(name, extra, expected):
    assert place_name(Network([Node(name, extra=extra)]), name) == expected


def test_sources_stay_distinct_and_a_deleted_node_keeps_its_id():
    network = Network([Node(name, source=True, extra={"name": "Works"}) for name in ("w1", "w2")])
    assert [place_name(network, n) for n in ("w1", "w2", "w3")] == [
        "Works (w1)",
        "Works (w2)",
        "w3",
    ]
