"""The dialog that chooses what is written beside nodes and links."""

from typing import Any

from PySide6.QtWidgets import QWidget

from netdesigner.drawing.picture import Picture
from netdesigner.drawing.words.captions import (
    DIVERSITY_LABELS,
    LINK_LABELS,
    NODE_LABELS,
    attribute_choices,
)
from netdesigner.gui.dialogs.values import Values, ValuesDialog
from netdesigner.model.base.fields import Field

# For nodes and for links: the usual choices, and the picture's fields for the choice and for
# whether there are labels at all.
_TABLES = {
    "nodes": (NODE_LABELS, "node_labels", "names"),
    "links": (LINK_LABELS, "link_labels", "flows"),
}
_NONE = "none"


def ask_labels(parent: QWidget, picture: Picture) -> dict[str, Any] | None:
    """The fields of the picture to change."""
    fields, start = [], {}
    for table, (usual, choice, shown) in _TABLES.items():
        network = picture.scene.network
        more = DIVERSITY_LABELS if network.diversity and table == "links" else {}
        choices = {_NONE: "None"} | usual | more | attribute_choices(network, table)
        tip = "Labels thin out where there is no room; zoom in for more"
        fields.append(Field(table, table.capitalize(), "choice", tip, choices=(*choices.items(),)))
        now = getattr(picture, choice) if getattr(picture, shown) else _NONE
        start[table] = now if now in choices else "auto"

    def make(values: Values) -> dict[str, Any]:
        changes: dict[str, Any] = {}
        for table, (_, choice, shown) in _TABLES.items():
            changes[shown] = values[table] != _NONE
            changes[choice] = values[table] if changes[shown] else "auto"
        return changes

    purpose = "What should be written beside them? Imported attributes are at the end of each list."
    return ValuesDialog(parent, "Labels", purpose, fields, start, make).run()
