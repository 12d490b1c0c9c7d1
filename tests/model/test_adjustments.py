import pytest

from netdesigner.model.base.adjustments import read_adjustment
from netdesigner.model.base.errors import InputError
from netdesigner.model.records import Node
from netdesigner.model.serialization import keys_of

FIELDS = keys_of(Node)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("+11", 21), ("*1.5", 15), ("x1,5", 15), ("× 2", 20), ("/4", 2.5), ("-20%", 8),
        ("+20 %", 12), ("−2,5%", 9.75), ("-=3", 7), ("+-3", 7), ("*110%", 11), ("-=9.9", 0.1),
    ],
)  # fmt: skip
def test_each_form_changes_a_value_by_what_it_is(text, value):
    assert read_adjustment(FIELDS["demand"], text).applied(FIELDS["demand"], 10) == value


@pytest.mark.parametrize("text", ["11", "-20", "-1e-3", "x", "+", "20%", ""])
def test_other_text_is_a_plain_value(text):
    assert read_adjustment(FIELDS["x"], text) is None


def test_a_name_is_never_adjusted():
    assert read_adjustment(FIELDS["id"], "x2") is None


def test_a_count_is_rounded():
    assert read_adjustment(FIELDS["customers"], "*1.5").applied(FIELDS["customers"], 3) == 5


@pytest.mark.parametrize("text", ["/0", "*1e308", "+1.2.3"])
def test_what_gives_no_number_is_refused(text):
    with pytest.raises(InputError):
        read_adjustment(FIELDS["demand"], text).applied(FIELDS["demand"], 10)
