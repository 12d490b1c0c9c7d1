"""Writing one study as a table or a picture."""

from collections.abc import Callable
from pathlib import Path

from netdesigner.drawing.figures import Figure, save_figure
from netdesigner.formats.exhibits import EXTENSIONS, write_exhibits
from netdesigner.gui.exchange.choosing import (
    CSV_COMMAS,
    CSV_POINTS,
    PNG,
    SVG,
    WORKBOOK,
    FileType,
    choose_target,
)
from netdesigner.gui.exchange.tasks import run_with_progress
from netdesigner.gui.host import Host
from netdesigner.views.chart_data import Exhibit

# Each file type, and its entry in the Export menu.
CHOICES = {
    WORKBOOK: "Excel workbook…",
    CSV_POINTS: "CSV…",
    CSV_COMMAS: "CSV with decimal commas…",
    PNG: "PNG picture…",
    SVG: "SVG picture…",
}


def choose_and_export(
    host: Host, file_type: FileType, exhibit: Exhibit, picture: Callable[[], Figure] | None
) -> None:
    stem = f"{Path(host.document.title).stem} - {exhibit.title}"
    chosen = choose_target(host.window(), host.settings, "Export the study", stem, [file_type])
    if chosen is None:
        return
    path = chosen[0]

    def work() -> None:
        if path.suffix.lower() in EXTENSIONS or picture is None:
            write_exhibits([exhibit], path, decimal_comma=file_type.decimal_comma)
        else:
            save_figure(picture(), path)

    run_with_progress(host, "Exporting", work, lambda _: host.notify(f"Wrote {path.name}."))
