"""What is built, and the user's own design, in the window."""

from dataclasses import replace

from PySide6.QtWidgets import QPushButton

from netdesigner import Link
from netdesigner.drawing.theme import LIGHT
from netdesigner.editing import edits
from netdesigner.gui.text import amount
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
    assert card.meaning.text() == f"to build, and {amount(best.cost.total)} in all"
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


def test_the_drawing_keeps_its_size_when_the_unit_changes(user):
    def span():
        first, *_, last = user.canvas.camera.to_screen(user.canvas.scene.points)
        return abs(last - first)

    user.load(feeder())
    before = span()
    user.type("km", user.window.inspector.units.editors["length"])
    assert 0.8 < span() / before < 1.25
    assert user.canvas.scene.site._metre == 0.001  # Streets keep their width.
    user.document.history.undo()
    assert 0.8 < span() / before < 1.25


def test_a_building_that_becomes_a_site_keeps_its_demand(user):
    user.load(feeder())
    user.document.set_values("Source", "nodes", {"house": {"source": True}})
    user.document.set_values("Cost", "nodes", {"house": {"opening_cost": 1e6}})
    assert (user.network.node("house").candidate, user.problems()) == (True, [])
    assert user.solve().design.supplied == {"s": 40}


def overloaded(user, **values):
    """Check a feeder whose main is a NAYY 4x35, rated 123 A, and whose service link is thick."""
    sizes = {"main": {"built_type": "NAYY 4x35"}, "service": {"built_type": "NAYY 4x240"}}
    user.load(edits.change(feeder(metres=20, **values), "links", sizes))
    return check(user, "check_existing")


def cells(table):
    model = table.rows
    return {column.title: column.get(model.items[0]) for column in model.columns}


def test_an_overloaded_link_is_outlined_and_alone_is_red(user):
    overloaded(user, kw=100)
    picture = replace(user.canvas.picture, colour_by="utilisation")
    assert picture.marked["breach"].tolist() == [0]
    assert [group.label for group in picture.groups] == ["Up to 50% full", "Overloaded"]
    overloaded(user, kw=100, max_drop_percent=0.5)
    groups = replace(user.canvas.picture, design=user.document.design).groups
    assert all(group.colour(LIGHT) != LIGHT.ramp[-1] for group in groups)
    user.document.set_values("Load", "nodes", {"house": {"demand": 5}})
    check(user, "check_existing")
    assert "breach" not in user.canvas.picture.marked


def test_utilisation_is_coloured_by_the_true_loading(user):
    result = overloaded(user, kw=79, max_drop_percent=20)
    assert result.links[0].utilisation > 1 > result.check.links["main"]["loading_percent"] / 100
    failing = replace(
        result.check, limits=tuple(k._replace(limit=0) for k in result.check.limits[:1])
    )
    picture = replace(user.canvas.picture, colour_by="utilisation", check=failing)
    assert [group.label for group in picture.groups] == ["Up to 50% full", "Over 90%"]


def test_the_tables_give_the_work_and_a_sources_output_with_losses(user):
    overloaded(user, kw=40)
    user.document.set_values("Supply", "nodes", {"s": {"supply": 40.1}})
    output = check(user, "check_existing").check.outputs["s"]
    tabs = user.window.tabs
    for table in (tabs.design, tabs.sources):
        table.fill()
    assert cells(tabs.design)["Work"] == "kept"
    assert cells(tabs.sources)["Used (%)"] == round(100 * output / 40.1, 1) > 100


def test_what_is_built_is_checked_without_the_links_that_were_retired(user):
    network = feeder()
    old = Link("old", "s", "tap", 2000, status="existing", built_type="NAYY 4x35")
    user.load(replace(network, links=[*network.links, old]))
    user.solve()
    user.window.table["keep_as_built"].trigger()
    today = check(user, "check_existing")
    assert (today.status, set(today.design.by_id)) == ("feasible", {"main", "service"})


def test_checking_again_takes_a_built_type_that_was_set_since(user):
    user.load(edits.change(feeder(kw=70), "links", {"main": {"status": "existing"}}))
    assert check(user, "check_existing").assumptions
    for size, status in (("NAYY 4x35", "violated"), ("NAYY 4x240", "feasible")):
        user.document.set_values("Type", "links", {"main": {"built_type": size}})
        again = check(user, "show_own")
        assert (again.design.by_id["main"].type, again.status) == (size, status)


def test_the_legend_names_the_drop_whichever_band_comes_first(user):
    user.load(feeder(kw=70))
    user.solve()
    assert user.canvas.picture.groups[0].label == "Drop up to 3.75 %"
