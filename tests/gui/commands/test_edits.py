import random

import pytest

from netdesigner.editing import generators
from netdesigner.formats.native import format_dossier
from tests.gui.networks import village
from tests.gui.random_edits import random_edit
from tests.gui.user import SHIFT


def test_deleting_a_node_takes_its_links_in_the_same_step(villager):
    villager.click("farm")
    villager.press("Del")
    assert list(villager.network.link_index) == ["A", "D"]
    villager.press("Ctrl+Z")
    assert villager.network == village()
    assert villager.document.selection.nodes == {"farm"}


@pytest.mark.parametrize("keys", [("Ctrl+D",), ("Ctrl+C", "Ctrl+V")])
def test_a_copy_gets_new_names_its_links_and_a_place_of_its_own(villager, keys):
    villager.click("school")
    villager.click("farm", SHIFT)
    villager.press(*keys)
    assert villager.document.selection == ({"school 2", "farm 2"}, {"B 2"})
    assert villager.network.link("B 2").start == "school 2"
    assert len({node.position for node in villager.network.nodes}) == 6


def test_cut_and_paste_puts_a_node_back_as_it_was(villager):
    villager.click("farm")
    villager.press("Ctrl+X")
    assert "farm" not in villager.network.node_index
    villager.press("Ctrl+V")
    assert villager.network.node("farm") == village().node("farm")


def test_find_selects_by_part_of_a_name(villager):
    villager.in_dialog(lambda dialog: villager.type("SCH", dialog.box))
    villager.press("Ctrl+F")
    assert villager.document.selection.nodes == {"school"}


def test_connect_links_only_the_selection(villager):
    def choose_complete(dialog):
        dialog.form.editors["rule"].activated.emit(3)
        dialog.form.editors["length_rule"].activated.emit(1)
        dialog.accept()

    villager.document.select(["school", "farm", "corner"])
    villager.in_dialog(choose_complete)
    villager.press("Ctrl+K")
    added = {(link.start, link.end): link.length for link in villager.network.links[4:]}
    assert added == {("school", "corner"): 7, ("farm", "corner"): 4}


def test_an_automatic_layout_changes_no_cost(villager):
    villager.window.table["lay_out"].trigger()
    assert villager.network.nodes != village().nodes
    assert villager.network.same_problem(village())


@pytest.mark.parametrize("seed", range(3))
def test_undoing_random_edits_gives_the_first_file_back(user, seed):
    user.load(generators.geometric(15, seed))
    first, chance = format_dossier(user.document.dossier), random.Random(seed)
    for _ in range(60):
        random_edit(user, chance)
    last, history = format_dossier(user.document.dossier), user.document.history
    assert history.count() > 20
    assert all(history.text(at) for at in range(history.count()))
    while history.canUndo():
        user.press("Ctrl+Z")
    assert format_dossier(user.document.dossier) == first
    assert not user.window.isWindowModified()
    while history.canRedo():
        user.press("Ctrl+Shift+Z")
    assert format_dossier(user.document.dossier) == last
