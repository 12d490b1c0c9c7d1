"""The open network, with its undo history, selection and recovery copy."""

from netdesigner.gui.document.document import Document, Selection

__all__ = ["Document", "Selection"]
