"""Writing one study as a table or a picture."""

from collections.abc import Callable
from pathlib import Path

from netdesigner.drawing.figures import Figure, save_figure
from netdesigner.formats.exhibits import EXTENSIONS, write_exhibits
from netdesigner.gui.exchange.choosing import choose_target
from netdesigner.gui.exchange.tasks import run_with_progress
from netdesigner.gui.host import Host
from netdesigner.model.exhibit import Exhibit

# Menu entry → the file dialog's filter.
CHOICES = {
    "Excel workbook…": "Excel workbook (*.xlsx)",
    "CSV…": "CSV with commas and decimal points (*.csv)",
    "CSV with decimal commas…": "CSV with semicolons and decimal commas (*.csv)",
    "PNG picture…": "PNG picture (*.png)",
    "SVG picture…": "SVG picture (*.svg)",
}


def is_picture(entry: str) -> bool:
    return "picture" in entry


def choose_and_export(
    host: Host, entry: str, exhibit: Exhibit, picture: Callable[[], Figure] | None
) -> None:
    stem = f"{Path(host.document.title).stem} - {exhibit.title}"
    chosen = choose_target(host.window(), host.settings, "Export the study", stem, [CHOICES[entry]])
    if chosen is None:
        return
    path = chosen[0]

    def work() -> None:
        if path.suffix.lower() in EXTENSIONS or picture is None:
            write_exhibits([exhibit], path, decimal_comma="semicolons" in CHOICES[entry])
        else:
            save_figure(picture(), path)

    run_with_progress(host, "Exporting", work, lambda _: host.notify(f"Wrote {path.name}."))
