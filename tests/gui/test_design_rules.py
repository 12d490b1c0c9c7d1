"""The design rules in the window."""

from dataclasses import replace

import pytest
from PySide6.QtTest import QTest

from netdesigner.drawing.legend import Legend
from netdesigner.drawing.theme import LIGHT
from tests.gui.user import LEFT
from tests.ruled import hamlet


@pytest.fixture
def planner(user):
    user.load(hamlet())
    user.solve()
    return user


def cells(table):
    table.parentWidget().parentWidget().setCurrentWidget(table)
    rows = table.rows
    return [[rows.cell(r, c).text for c in range(len(rows.columns))] for r in range(len(rows.ids))]


def test_the_canvas_colours_by_drop_and_leaves_the_idle_hollow(planner):
    picture, network = planner.canvas.picture, planner.network
    groups = {g.label: [network.links[at].id for at in g.links] for g in picture.groups}
    assert groups == {"Drop up to 4": ["A"], "to 8": ["B", "E"]}
    assert [node.id for node, idle in zip(network.nodes, picture.idle, strict=True) if idle] == [
        "east",
        "hut",
    ]
    assert network.nodes[picture.worst_node[0]].id == "mill"
    labels = Legend(picture, LIGHT, planner.canvas.rect().toRectF()).labels
    assert {"Not served", "Not opened", "Worst node"} <= set(labels)
    image = planner.canvas.grab().toImage()
    colour = {name: image.pixelColor(planner.point(name)).name() for name in network.node_index}
    assert (colour["hut"], colour["east"], colour["school"]) == (
        LIGHT.canvas,
        LIGHT.canvas,
        LIGHT.demand,
    )


def test_the_card_gives_service_and_revenue(planner):
    outcome = planner.window.solver.outcome
    assert [label.text() for label in outcome.parts.values()] == ["15", "0", "0", "6.5", "1"]
    assert [label.text() for label in outcome.rules.values()] == [
        "2 of 3",
        "3 kW",
        "30",
        "7",
        "1 of 2",
    ]


def test_a_table_gives_each_source(planner):
    assert cells(planner.window.tabs.sources) == [
        ["west", "open", "3", "", "", "6.5"],
        ["east", "not opened", "0", "", "", "0"],
    ]


def test_selecting_a_node_plots_its_drop_against_the_limit(planner):
    profile = planner.window.solver.profile
    planner.click("pump")
    path, limit = profile.chart.curves
    assert (path.points, limit.points) == (((0, 0), (4, 3), (8, 7), (11, 7)), ((0, 8), (11, 8)))
    assert profile.isVisible()
    planner.click("hut")
    assert not profile.isVisible()


def test_one_action_makes_the_selection_optional(planner):
    def answer(dialog):
        dialog.form.editors["rate"].selectAll()
        planner.type("2.5", dialog.form.editors["rate"])

    planner.document.select(["west", "school", "mill", "pump"])
    planner.in_dialog(answer)
    planner.choose("school", "Make Optional")
    assert [node.revenue for node in planner.network.nodes] == [None, None, 5, 2.5, 1, None]
    planner.document.history.undo()
    assert planner.network == hamlet()


def test_the_inspector_sets_each_rule_where_it_applies(planner):
    inspector = planner.window.inspector
    planner.type("6", inspector.limits.editors["max_drop"])
    QTest.mouseClick(
        box := inspector.limits.editors["no_crossings"],
        LEFT,
        pos=box.rect().topLeft() + box.rect().center() / 6,
    )
    assert planner.network.limits == replace(hamlet().limits, max_drop=6, no_crossings=False)
    planner.click("east")
    assert not inspector.nodes.editors["revenue"].isVisible()
    planner.document.select(["east", "school"])
    planner.type("7", inspector.nodes.editors["opening_cost"])
    planner.type("9", inspector.nodes.editors["revenue"])
    east, school = map(planner.network.node, ("east", "school"))
    assert (east.opening_cost, east.revenue, school.opening_cost, school.revenue) == (7, None, 0, 9)


def test_a_node_out_of_reach_is_marked(user):
    user.load(hamlet().with_limits(max_drop=0.5))
    assert user.solve().status == "infeasible"
    user.problems()
    assert "cannot be reached within the drop limit" in user.banner
    assert user.canvas.faulty.nodes == {"school"}
