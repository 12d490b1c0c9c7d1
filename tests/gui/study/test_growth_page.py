import pytest

from netdesigner import InputError
from netdesigner.gui.study.growth_page import read_multipliers


def test_growth_runs_on_processes_and_shows_where_it_overloads(study, user):
    page = study.open("growth")
    user.type("1 2; 3", page.multipliers)
    study.wait()
    assert study.column(page.table, 3) == ["0", "0.2", "overloads"]
    assert "past 2.5 times the demand, at link 'sa'" in page.note.words
    study.click_row(page.table, 2)
    assert study.drawn == ("sa sb", "ab sa")
    assert user.window.picture().largest_flow == 3


@pytest.mark.parametrize("text", ["1, 1.5, 2", "1;1,5;2", " 2  1,5 1; ", "1, 1,5, 2,"])
def test_multipliers_may_be_parted_in_several_ways(text):
    assert read_multipliers(text) == [1, 1.5, 2]


@pytest.mark.parametrize("text", ["", "1,2,3", "two", "-1"])
def test_an_unclear_list_is_refused(text):
    with pytest.raises(InputError):
        read_multipliers(text)
