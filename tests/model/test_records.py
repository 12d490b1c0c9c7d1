"""A field that is declared on a record reaches the file and the fingerprint with no other edit."""

from dataclasses import dataclass, replace

import pytest

from netdesigner import InputError, Link, Network, Node
from netdesigner.model.base.fields import declare, fields_of
from netdesigner.model.serialization import from_record, to_record


@dataclass(frozen=True, slots=True, kw_only=True)
class LaterNode(Node):
    bays: int | None = declare("Bays", "whole", "How many links may leave it", default=None)
    colour: str = declare("Colour", "text", "How it is drawn", default="", bears_on_cost=False)


def network(node):
    return Network([Node("s", source=True), node], [Link("L", "s", "a", 1)])


@pytest.mark.parametrize(
    ("values", "same"), [({}, True), ({"colour": "red"}, True), ({"bays": 0}, False)]
)
def test_a_new_field_makes_a_design_stale_only_when_it_is_set_and_bears_on_cost(values, same):
    before, after = network(Node("a", demand=2)), network(LaterNode("a", demand=2, **values))
    assert (before.fingerprint == after.fingerprint) is same
    assert before.same_problem(after) is same


def test_a_new_field_is_checked_written_and_read():
    node = LaterNode("a", bays=3.0)
    assert to_record(node) == {"id": "a", "bays": 3}
    assert from_record(LaterNode, {"id": "a", "bays": 3}) == node
    with pytest.raises(InputError, match="bays must be a whole number"):
        replace(node, bays=2.5)


def test_only_positions_and_the_way_of_measuring_do_not_bear_on_cost():
    free = {f.name for kind in (Node, Link) for f in fields_of(kind) if not f.bears_on_cost}
    origins = {"energy", "peak_from", "load_classes"}  # They count through the demand.
    assert free == {"x", "y", "geometry", "length_rule"} | origins
