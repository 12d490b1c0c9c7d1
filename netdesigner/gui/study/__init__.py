"""The Study tab."""

from netdesigner.gui.host import Host


def install(host: Host) -> None:
    """Add this package's actions and widgets to the window."""
    from netdesigner.gui.study.panel import StudyPanel

    panel = StudyPanel(host)
    host.add_tab(panel, "Study")
    host.add_actions(panel.commands())
