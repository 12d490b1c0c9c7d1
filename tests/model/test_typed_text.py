import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from netdesigner import InputError
from netdesigner.model.base.typed_text import number_text, read_number


@pytest.mark.parametrize("decimal", ".,")
@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("1,5", 1.5), ("1.5", 1.5), ("0,125", 0.125), ("6,2E-06", 6.2e-6), ("−3", -3), (",5", 0.5),
        ("1,234.5", 1234.5), ("1.234,5", 1234.5), ("1\u202f234,5", 1234.5), ("1'234.5", 1234.5),
        ("1.234.567", 1234567), (" 1 234 ", 1234), ("1234,567", 1234.567),
    ],
)  # fmt: skip
def test_numbers_are_read_as_people_write_them(text, value, decimal):
    assert read_number(text, decimal) == value


@pytest.mark.parametrize("text", ["", "nan", "inf", "1_0", "1,2,3", "12,34.5", "1 2", "5 kW", "٣"])
def test_anything_else_is_refused(text):
    with pytest.raises(InputError, match="is not a number"):
        read_number(text)


@pytest.mark.parametrize(("text", "own", "other"), [("1,234", ",", "."), ("1.234", ".", ",")])
def test_three_decimals_need_the_users_own_mark(text, own, other):
    assert read_number(text, own) == 1.234
    with pytest.raises(InputError, match="two ways"):
        read_number(text, other)


@settings(derandomize=True, deadline=None, database=None)
@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_exact_text_reads_back(value, decimal):
    assert read_number(number_text(value, decimal), decimal) == value
