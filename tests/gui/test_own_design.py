"""What is built, and the user's own design, in the window."""

from PySide6.QtWidgets import QPushButton

from netdesigner.editing import edits
from tests.engineering.projects import feeder
from tests.gui.user import wait_until


def check(user, action):
    before = user.document.result
    user.window.table[action].trigger()
    wait_until(lambda: user.document.result is not before)
    return user.document.result


def test_a_design_is_kept_as_built_checked_under_more_load_and_reinforced(user):
    user.load(feeder(kw=20))
    first, card = user.solve(), user.window.solver.outcome
    user.window.table["keep_as_built"].trigger()
    assert user.network.link("main").built_type == first.design.by_id["main"].type
    user.document.set_values("Load", "nodes", {"house": {"demand": 70}})
    today = check(user, "check_existing")
    assert (today.status, card.status.text()) == ("violated", "Your design breaks a rule")
    assert any("drop at node 'house'" in sentence for sentence in user.problems())
    card.other.click()
    best = user.wait_for_solve()
    assert (best.status, user.document.beside) == ("optimal", today)
    assert card.total.text() == f"{best.build_cost:,.0f} EUR".replace(",", "\u202f")
    assert "less than the optimum" in card.difference.text()
    assert set(user.canvas.picture.marked) == {"kept", "replaced"}
    card.other.click()
    assert (user.document.result, user.document.beside) == (today, best)


def test_the_own_design_outlasts_edits_and_undo(user):
    user.load(feeder())
    user.solve()
    user.document.select(links=["main"])
    own = check(user, "check_selected")
    user.document.set_values("Load", "nodes", {"house": {"demand": 60}})
    user.solve()
    user.document.history.undo()
    assert (user.document.stale, user.document.result.given, user.document.beside) == (
        False,
        None,
        own,
    )
    user.document.history.redo()
    assert check(user, "show_own").links[0].flow == 60


def test_marking_a_built_link_existing_keeps_its_size(user):
    user.load(feeder())
    design = user.solve().design
    for name in ("main", "service"):
        user.document.select(links=[name])
        user.window.table["existing"].trigger()
    assert [link.built_type for link in user.network.links] == [link.type for link in design.links]


def test_an_unknown_type_is_set_from_the_list_of_problems(user):
    user.load(edits.change(feeder(), "links", {"main": {"status": "existing"}}))
    assert "No built type" in user.problems()[0]
    user.window.tabs.problems.findChild(QPushButton).click()
    box = user.window.inspector.links.editors["built_type"]
    assert box.isVisible()
    box.activated.emit(2)
    assert user.network.link("main").built_type == "NAYY 4x50"


def test_a_projects_unit_is_converted_or_refused(user):
    user.load(feeder())
    form = user.window.inspector.units
    user.type("km", form.editors["length"])
    user.type("yards", form.editors["length"])
    assert (user.network.link("main").length, "m or km" in form.error.text()) == (0.2, True)


def test_a_building_that_becomes_a_site_keeps_its_demand(user):
    user.load(feeder())
    user.document.set_values("Source", "nodes", {"house": {"source": True}})
    user.document.set_values("Cost", "nodes", {"house": {"opening_cost": 1e6}})
    assert (user.network.node("house").candidate, user.problems()) == (True, [])
    assert user.solve().design.supplied == {"s": 40}
