from netdesigner import evaluate
from netdesigner.studies.designs import difference
from tests.studies.networks import triangle


def test_the_difference_tells_added_removed_kept_and_reversed():
    before, after = (evaluate(triangle(), ["ab", first]).design.choices for first in ("sa", "sb"))
    assert difference(before, after) == (("sb",), ("sa",), ("ab",), ("ab",))
