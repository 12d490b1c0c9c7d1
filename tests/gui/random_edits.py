"""Seeded edits of every kind, made as a user makes them."""

from PySide6.QtWidgets import QApplication

from tests.gui.user import SHIFT

_NODE_VALUES = {
    "demand": ["0", "2", "0,5", "-1", "many"],
    "transport": ["", "3"],
    "supply": ["", "4", "1000"],
    "id": ["<b>&", "=1+1", "north yard", "1"],
    "x": ["", "3", "1e3"],
}
_LINK_VALUES = {
    "length": ["", "0", "7.5"],
    "capacity": ["", "2", "500"],
    "install": ["", "6.2e-6"],
    "end": ["1", "2", "nowhere"],
    "geometry": ["", "1 1; 2 3"],
}
_ON_SELECTION = (
    "delete", "duplicate", "cut", "copy", "paste", "source", "junction", "existing", "required",
    "forbidden", "optional", "one_way", "reverse", "measure",
)  # fmt: skip


def random_edit(user, random):
    window, network = user.window, user.network

    def spot():
        if network.nodes and random.random() < 0.6:
            return user.pixel(random.choice(network.nodes).id)
        return complex(random.randrange(20, 700), random.randrange(70, 400))

    def select():
        nodes = random.sample(network.nodes, min(len(network.nodes), random.randint(0, 2)))
        links = random.sample(network.links, min(len(network.links), random.randint(0, 3)))
        user.document.select([node.id for node in nodes], [link.id for link in links])

    def draw():
        user.press(random.choice("NL"))
        for _ in range(3):
            user.click(spot(), *[SHIFT][: random.randint(0, 1)])
        user.press("V")

    def command():
        select()
        window.table[random.choice(_ON_SELECTION)].trigger()

    def type_value():
        select()
        form, values = random.choice(
            [
                (window.inspector.nodes, _NODE_VALUES),
                (window.inspector.links, _LINK_VALUES),
                (
                    window.inspector.costs,
                    {"congestion": ["0", "0.3"], "exponent": ["1", "2.5", "0"]},
                ),
            ]
        )
        name = random.choice(sorted(values))
        text = random.choice(values[name])
        if form.isVisible() and form.editors[name].isEnabled():
            user.type(text, form.editors[name])

    def nudge():
        select()
        user.press(random.choice(("Left", "Up", "Shift+Down")))

    def paste_table():
        name, x = random.randrange(30), random.randrange(9)
        QApplication.clipboard().setText(f"Name\tX\tY\tDemand\n{name}\t{x}\t1,5\t2\n")
        user.press("Ctrl+V")

    def catalogue():
        types = window.tabs.types
        window.show_tab(types)
        types.selectRow(0)
        random.choice((types.add_type, types.remove_rows))()

    user.canvas.setFocus()
    acts = (draw, command, command, type_value, type_value, nudge, paste_table, catalogue)
    random.choice((*acts, lambda: user.drag(spot(), spot())))()
    user.canvas.setFocus()
