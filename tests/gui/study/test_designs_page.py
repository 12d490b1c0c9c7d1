from PySide6.QtCore import Qt


def solve_at(user, *rates):
    for rate in rates:
        user.document.edit("Rate", user.network.with_costs(congestion=rate))
        user.solve()


def test_runs_are_listed_and_any_two_can_be_compared(study, user):
    solve_at(user, 0.1, 0.2, 1)
    page = study.open("runs")
    assert study.column(page.table, 1) == ["2.5", "3", "5"]
    assert study.column(page.table, 3)[0].startswith("e 0.1; p 2")
    assert study.drawn == ("sa sb", "ab sa")
    assert study.column(page.parts, 3) == ["+1", "0", "-3", "-2"]
    assert page.terms.text() == "Both priced on the present network"
    assert page.note.words == (
        "Run 2 and Run 3 have different rates. With both priced on the network as it is now, "
        "the design of Run 3 costs 2 (28.6%) less than that of Run 2."
    )
    assert page.links.text() == "Links: 1 added, 1 removed, 1 kept."
    study.click_row(page.table, 0)
    assert study.drawn == ("ab sa", None)
    study.click_row(page.table, 1, Qt.KeyboardModifier.ControlModifier)
    assert study.drawn == ("ab sa", "ab sa")
    assert user.banner.startswith("Run 1 and Run 2 have different rates, and the same design.")


def test_runs_that_cannot_be_priced_alike_show_no_difference_in_cost(study, user):
    solve_at(user, 1)
    user.document.set_values("Forbid", "links", {"sb": {"status": "forbidden"}})
    solve_at(user, 0.1)
    page = study.open("runs")
    assert study.column(page.parts, 3) == ["–"] * 4
    exhibit = page.exhibit()
    assert exhibit.notes[0].endswith("have different rates, so their costs are not compared.")
    assert exhibit.tables[0].rows[-1] == ("Total", 5, 2.5, None)


def test_selected_links_are_priced_against_an_optimum_that_is_found_for_them(study, user):
    user.document.select(links=["sa", "sb"])
    page = study.run("runs")
    assert page.note.words == "My design 2 costs 0.7 (28%) more than the optimum (Run 1)."
    assert study.drawn == ("sa sb", "ab sa")
    study.click(page.take)
    assert user.document.selection.links == {"sa", "sb"}
    study.click(page.go)
    assert study.column(page.table, 0) == ["Run 1", "My design 2", "My design 3"]


def test_an_invalid_design_is_told_why_and_stays_selected(study, user):
    page = study.run("runs")
    assert page.note.words.startswith("No link is selected")
    user.document.select(links=["sa", "sb", "ab"])
    study.click(page.go)
    assert "loop" in page.note.words
    assert (user.document.selection.links, user.document.studies) == ({"sa", "sb", "ab"}, {})
