from dataclasses import replace

from PySide6.QtCore import QItemSelection, QItemSelectionModel, QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from netdesigner import Node
from netdesigner.editing import edits, generators
from tests.gui.networks import village
from tests.gui.user import LEFT, PLAIN

DEMAND = 3
ENTER, TAB = Qt.Key.Key_Return, Qt.Key.Key_Tab


def click_cell(user, table, row, column):
    user.window.show_tab(table)
    table.setFocus()
    index = table.rows.index(row, column)
    table.scrollTo(index)
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, table.visualRect(index).center())


def paste(user, text):
    QApplication.clipboard().setText(text)
    user.press("Ctrl+V")


def demands(user):
    return [node.demand for node in user.network.nodes]


def test_the_table_and_the_canvas_share_the_selection(villager):
    table = villager.window.tabs.nodes
    click_cell(villager, table, 1, DEMAND)
    assert villager.document.selection.nodes == {"school"}
    villager.click("farm")
    assert table.selected_block()[0] == [2]


def test_typing_edits_in_place_and_a_refusal_is_explained(villager):
    table = villager.window.tabs.nodes
    click_cell(villager, table, 1, 0)
    QTest.keyClicks(table, "n")
    villager.type("north")
    assert villager.network.link("A").end == "north"
    assert villager.window.table["select_tool"].isChecked()
    click_cell(villager, table, 0, DEMAND)
    villager.press("F2")
    villager.type("3")
    assert villager.banner == "Node 'plant': a source cannot have demand."


def test_ticks_and_choices_are_edited_in_place(villager):
    table = villager.window.tabs.links
    click_cell(villager, table, 0, 6)
    QTest.keyClick(table, Qt.Key.Key_Space)
    click_cell(villager, table, 0, 5)
    villager.press("F2", "Down")
    link = villager.network.link("A")
    assert (link.directed, link.status) == (True, "existing")


def test_edits_go_to_the_rows_shown_after_sorting_and_filtering(user):
    user.load(generators.grid(3, 4, demand_share=0))
    table = user.window.tabs.nodes
    table.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    user.window.tabs.filter.setText("1")
    assert table.rows.ids == ["12", "11", "10", "1"]
    click_cell(user, table, 0, DEMAND)
    paste(user, "1,5\r\n2,25\r\n")
    assert demands(user)[-3:] == [0, 2.25, 1.5]
    assert user.document.history.count() == 1


def test_one_value_fills_the_selected_cells_and_delete_empties_them(villager):
    table = villager.window.tabs.nodes
    click_cell(villager, table, 1, DEMAND)
    cells = QItemSelection(table.rows.index(1, DEMAND), table.rows.index(3, DEMAND))
    table.selectionModel().select(cells, QItemSelectionModel.SelectionFlag.ClearAndSelect)
    paste(villager, "6\n")
    assert demands(villager) == [0, 6, 6, 0]
    assert "not to 1 junction" in villager.banner
    villager.press("Del")
    assert demands(villager) == [0, 0, 0, 0]


def test_a_block_with_a_header_adds_rows_on_the_table_and_on_the_canvas(user):
    user.window.tabs.nodes.setFocus()
    paste(user, "Name\tX\tY\tDemand (kW)\tOwner\na\t0\t0\t\tme\nb\t3\t4\t1,5\tyou\n")
    assert user.network.nodes == (Node("a", 0, 0), Node("b", 3, 4, demand=1.5))
    assert "unknown column 'Owner'" in user.banner
    user.canvas.setFocus()
    paste(user, "from,to\na,b\n")
    assert [link.length for link in user.network.links] == [5]


def test_a_bad_cell_refuses_the_whole_block(villager):
    click_cell(villager, villager.window.tabs.nodes, 1, DEMAND)
    paste(villager, "5\nn/a\n")
    assert villager.banner == "Pasted row 2, Demand: 'n/a' is not a number."
    assert villager.network == village()


def test_copied_tables_rebuild_the_network_and_hold_no_formula(user):
    network = edits.change(village(), "nodes", {"farm": {"id": "=1+1", "x": -1 / 3}})
    user.load(network)
    tables, copies = (user.window.tabs.nodes, user.window.tabs.links), []
    for table in tables:
        click_cell(user, table, 0, 0)
        user.press("Ctrl+A", "Ctrl+C")
        copies.append(QApplication.clipboard().text())
    assert "\n'=1+1\t-0.3333333333333333\t" in copies[0]
    user.load(replace(network, nodes=(), links=()))
    for table, text in zip(tables, copies, strict=True):
        user.window.show_tab(table)
        table.setFocus()
        paste(user, text)
    assert user.network == network


def test_the_catalogue_adds_renames_and_removes_types(villager):
    tabs = villager.window.tabs
    villager.window.table["catalogue"].trigger()
    for name in ("thin", "thick"):
        tabs.add_type.click()
        villager.type(name)
    villager.document.set_values("Set types", "links", {"A": {"types": ("thin", "thick")}})
    click_cell(villager, tabs.types, 0, 0)
    tabs.remove_type.click()
    assert list(villager.network.type_by_id) == ["thick"]
    assert villager.network.link("A").types == ("thick",)


def test_problems_follow_edits_mark_the_canvas_and_jump_on_click(villager):
    assert villager.problems() == []
    villager.document.select(links=["B", "C"])
    villager.press("Del")
    assert "'farm'" in villager.problems()[0]
    assert villager.canvas.faulty.nodes == {"farm"}
    problems = villager.window.tabs.problems
    villager.window.show_tab(problems)
    villager.canvas.look(villager.canvas.camera.panned(2000))
    QTest.mouseClick(
        problems.viewport(), LEFT, PLAIN, problems.visualItemRect(problems.item(0)).center()
    )
    assert villager.document.selection.nodes == {"farm"}
    assert abs(villager.pixel("farm").real - villager.canvas.width() / 2) < 2
    villager.press("Ctrl+Z")
    assert villager.problems() == []


def test_the_sorted_column_says_so_in_its_title_until_another_network_opens(villager):
    table = villager.window.tabs.nodes
    header, first = table.horizontalHeader(), list(table.rows.ids)
    titles = []
    for _ in range(4):
        middle = QPoint(header.sectionViewportPosition(1) + 20, header.height() // 2)
        QTest.mouseClick(header.viewport(), LEFT, PLAIN, middle)
        titles.append(table.rows.headerData(1, Qt.Orientation.Horizontal))
    assert titles == ["X ↑", "X ↓", "X", "X ↑"]
    assert not header.isSortIndicatorShown()
    assert table.rows.ids != first
    villager.load(village())
    assert (table.rows.headerData(1, Qt.Orientation.Horizontal), table.rows.ids) == ("X", first)


def keys(*presses):
    """A text is typed, and anything else is a key."""
    for press in presses:
        for key in press if isinstance(press, str) else [press]:
            QTest.keyClick(QApplication.focusWidget(), key)
        QApplication.processEvents()


def cell(table):
    return table.currentIndex().row(), table.currentIndex().column()


def test_enter_and_the_arrows_enter_a_value_and_move_on(villager):
    table = villager.window.tabs.nodes
    click_cell(villager, table, 1, DEMAND)
    keys("7", ENTER, "8", Qt.Key.Key_Down, ".5", ENTER)
    assert (demands(villager), cell(table)) == ([0, 7, 8, 0.5], (3, DEMAND))
    villager.press("Shift+Return")
    keys("9", Qt.Key.Key_Left, "-2", Qt.Key.Key_Up)
    assert (villager.network.node("farm").y, cell(table)) == (-2, (1, DEMAND - 1))
    villager.press("Right", "F2", "End", "Left")
    keys("1", ENTER)
    assert demands(villager) == [0, 17, 9, 0.5]


def test_after_tabs_enter_returns_to_the_first_column(villager):
    table = villager.window.tabs.nodes
    click_cell(villager, table, 1, 0)
    keys("hall", TAB, "5", TAB, TAB, "6", ENTER)
    assert villager.network.nodes[1] == Node("hall", 5, 0, demand=6)
    assert cell(table) == (2, 0)


def test_a_refused_value_stays_in_its_cell_and_a_choice_can_be_typed(villager):
    tabs = villager.window.tabs
    click_cell(villager, tabs.nodes, 1, DEMAND)
    keys("many", ENTER)
    assert (cell(tabs.nodes), villager.network) == ((1, DEMAND), village())
    click_cell(villager, tabs.links, 0, 5)
    keys("forb", ENTER)
    assert (villager.network.link("A").status, cell(tabs.links)) == ("forbidden", (1, 5))


def test_enter_goes_to_the_next_row_though_the_edited_one_is_filtered_out(user):
    user.load(generators.grid(2, 2, demand_share=0))
    user.window.tabs.filter.setText("demand = 0 and source = no")
    click_cell(user, user.window.tabs.nodes, 0, DEMAND)
    keys("1", ENTER, "2", ENTER, "3", ENTER)
    assert demands(user) == [0, 1, 2, 3]


def test_the_tables_of_a_result_say_when_it_is_being_solved(villager):
    tabs, outcome = villager.window.tabs, villager.window.solver.outcome
    villager.window.show_tab(tabs.materials)
    villager.window.solver.method.setCurrentIndex(1)
    villager.window.table["solve"].trigger()
    villager.window.solver.method.setCurrentIndex(2)
    assert tabs.materials.empty_note.startswith("Solving…")
    villager.wait_for_solve()
    assert tabs.materials.rows.ids == ["New links"]
    assert outcome.method.text().startswith("Outer approximation, ")
