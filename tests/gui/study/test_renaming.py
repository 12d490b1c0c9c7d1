"""Edits that cannot change the optimum keep the design and the studies current."""

from concurrent.futures import ThreadPoolExecutor

from netdesigner import demand_growth
from netdesigner.editing import edits
from netdesigner.formats.native import load_dossier
from netdesigner.studies.saved import read_studies, with_study
from tests.gui.networks import village


def built(document):
    assert not document.stale and document.result.status == "optimal"
    return sorted((link.id, link.end) for link in document.result.links)


def test_renaming_keeps_the_proof_and_the_studies_through_undo_and_a_save(study, user, tmp_path):
    document = user.document
    user.solve()
    study.run("sweep")
    with ThreadPoolExecutor(1) as pool:
        growth = demand_growth(user.network, [1, 2], executor=pool)
    document.set_studies(with_study(document.studies, growth) | {"later kind": [1]})
    before = document.studies
    document.set_values("Rename", "nodes", {"a": {"id": "hall"}})
    document.set_values("Rename", "links", {"sa": {"id": "main"}})
    document.set_values("Move", "nodes", {"b": {"x": 9, "extra": {"owner": "me"}}})
    assert built(document) == [("ab", "b"), ("main", "hall")]
    study.wait()
    study.panel.page("sweep").move_to(0.9)
    assert study.drawn == ("main sb", "ab main")

    document.save(tmp_path / "renamed.netdesign")
    dossier = load_dossier(tmp_path / "renamed.netdesign", print)
    saved = read_studies(dossier.studies, dossier.network)
    assert (dossier.stale, saved.stale, len(saved.problems)) == (False, set(), 1)
    assert saved.studies["growth"].overload.place == "link 'main'"
    assert saved.solves[0].design.choices == dossier.result.design.choices

    document.history.setIndex(0)
    assert (built(document), document.studies) == ([("ab", "b"), ("sa", "a")], before)
    document.history.setIndex(2)
    assert built(document) == [("ab", "b"), ("main", "hall")]


def test_taking_unused_links_away_keeps_the_proof_through_undo_and_a_save(villager, tmp_path):
    document = villager.document
    villager.solve()
    document.set_values("Forbid", "links", {"C": {"status": "forbidden"}})
    document.edit("Reverse", edits.reverse(document.network, ["B"]))
    document.edit("Delete", edits.remove(document.network, ["corner"]))
    document.save(tmp_path / "narrower.netdesign")
    dossier = load_dossier(tmp_path / "narrower.netdesign", print)
    assert (dossier.stale, dossier.result.status) == (False, "optimal")
    for step in (3, 2, 1, 0, 1, 2, 3):
        document.history.setIndex(step)
        assert built(document) == [("A", "school"), ("B", "farm")]
    document.set_values("Forbid", "links", {"B": {"status": "forbidden"}})
    assert document.stale


def test_a_proof_for_fewer_links_does_not_hold_once_they_are_back(villager):
    document = villager.document
    document.set_values("Forbid", "links", {"B": {"status": "forbidden"}})
    villager.solve()
    document.edit("Delete", edits.remove(document.network, ["corner"]))
    assert built(document) == [("A", "school"), ("C", "farm")]
    document.history.setIndex(0)
    assert document.stale


def test_renaming_does_not_revive_a_stale_design(villager):
    document = villager.document
    villager.solve()
    document.set_values("Set", "nodes", {"farm": {"demand": 9}})
    document.set_values("Rename", "nodes", {"farm": {"id": "barn"}})
    assert document.stale
    document.set_values("Set", "nodes", {"barn": {"demand": 1}})
    assert built(document) == [("A", "school"), ("B", "barn")]


def test_a_solve_and_a_sweep_that_are_running_take_the_new_names(study, user):
    user.load(village())
    page = study.open("sweep")
    user.window.table["solve"].trigger()
    page.go.click()
    user.document.set_values("Rename", "links", {"B": {"id": "lane"}})
    assert not user.window.solving.outdated
    study.wait()
    assert built(user.document) == [("A", "school"), ("lane", "farm")]
    assert (study.panel.store.saved.stale, study.drawn[0]) == (set(), "A lane")
