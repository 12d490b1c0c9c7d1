"""The window's Import, Export and Copy actions."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QGuiApplication, QImage

from netdesigner.engineering.setup import with_catalogue
from netdesigner.formats.exports.content.built_part import built_part
from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.import_formats import CONVERT_FIRST, EXTENSIONS
from netdesigner.gui.actions import Action
from netdesigner.gui.dialogs import messages
from netdesigner.gui.exchange.choosing import (
    CSV_COMMAS,
    CSV_POINTS,
    PICTURES,
    FileType,
    choose_imports,
    choose_table,
    choose_target,
)
from netdesigner.gui.exchange.tasks import run_with_progress
from netdesigner.gui.host import Host
from netdesigner.gui.text import counted, decimal_mark, sentence
from netdesigner.model.dossier import Dossier
from netdesigner.reports.registry import FORMATS, Format, export

if TYPE_CHECKING:
    from netdesigner.gui.exchange.import_dialog import ImportDialog

# The section of the Export menu, and the entry's text.
_ENTRIES = {
    ".pdf": (0, "Report as &PDF…"),
    ".html": (0, "Report as &HTML…"),
    ".xlsx": (1, "&Excel Workbook…"),
    ".csv": (1, "Built Links as &CSV…"),
    ".geojson": (2, "&GeoJSON…"),
    ".gpkg": (2, "GeoPac&kage…"),
    ".kml": (2, "KML for G&oogle Earth…"),
    ".dxf": (2, "&DXF…"),
    ".graphml": (2, "Graph&ML…"),
    ".pandapower.json": (2, "p&andapower Net…"),
    ".svg": (3, "Drawing as &SVG…"),
    ".png": (3, "Drawing as P&NG…"),
    ".json": (4, "Result as &JSON…"),
    ".lp": (4, "Optimisation Model as &LP…"),
}
_NO_DIVERSITY = (
    "This format cannot hold diversity, as design flows do not add up.\n\nExport the model without "
    "it? That one sizes for the plain sum of the peaks. Your project stays as it is."
)


class Exchange:
    def __init__(self, host: Host) -> None:
        self._host, self._document = host, host.document
        self._built_only = False

    def install(self) -> None:
        document, menu = self._document, "File/Export"
        actions = [
            Action(
                "import",
                "&Import…",
                self.choose_and_import,
                "File",
                30,
                "Ctrl+I",
                "import",
                "Make a network from tables, maps, drawings or graphs",
            ),
            Action(
                "copy_drawing",
                "Copy Dra&wing",
                self.copy_drawing,
                "Edit",
                30,
                "Ctrl+Shift+C",
                "image-outline",
                "Copy the drawing as a picture",
                enabled=lambda: document.network.nodes,
            ),
        ]
        actions += [
            Action(
                f"export{known.extension.replace('.', '_')}",
                _ENTRIES[known.extension][1],
                partial(self.choose_and_export, known),
                menu,
                30 + _ENTRIES[known.extension][0],
                "Ctrl+E" if known.extension == ".pdf" else (),
                enabled=partial(self._can_export, known),
            )
            for known in FORMATS
            if known.extension in _ENTRIES
        ]
        actions.append(
            Action(
                "export_plot",
                "Con&vergence Plot…",
                self.choose_and_save_plot,
                menu,
                33,
                enabled=lambda: document.result and document.result.history,
            )
        )
        # fmt: off
        actions += [
            Action("import_catalogue", "Import Cata&logue…", self.choose_catalogue, "File", 30,
                   tip="Replace the link types by those of a table"),
            Action("export_catalogue", "Ca&talogue as CSV…", self.choose_and_save_catalogue, menu,
                   31, enabled=lambda: document.network.link_types),
            Action("export_built_only", "&Built Design Only", self._toggle_built_only, menu, 35,
                   tip="Leave the links and junctions that are not built out of every export",
                   enabled=lambda: self._built_only or document.result,
                   checked=lambda: self._built_only),
        ]
        # fmt: on
        self._host.add_actions(actions)
        self._host.accept_files({*EXTENSIONS, *CONVERT_FIRST} - {".netdesign"}, self.import_files)

    def _can_export(self, known: Format) -> bool:
        document = self._document
        if known.kind not in ("", document.network.kind):
            return False
        return bool(document.result if known.needs_result else document.network.nodes)

    def _toggle_built_only(self) -> None:
        self._built_only = not self._built_only
        self._host.refresh_actions()

    def choose_and_import(self) -> None:
        if paths := choose_imports(self._host.window(), self._host.settings):
            self.import_files(paths)

    def import_files(self, paths: Sequence[Path]) -> "ImportDialog":
        from netdesigner.gui.exchange.import_dialog import ImportDialog

        dialog = ImportDialog(self._host, paths)
        dialog.open()
        return dialog

    def choose_catalogue(self) -> None:
        if path := choose_table(self._host.window(), self._host.settings, "Import a catalogue"):
            self.import_catalogue(path)

    def import_catalogue(self, path: Path) -> None:
        from netdesigner.formats.catalogue_files import ReadTypes, read_catalogue

        def done(read: ReadTypes) -> None:
            said = [f"Read {counted(len(read.link_types), 'link type')} from {path.name}."]
            network = replace(self._document.network, units=read.units)
            self._document.edit(
                "Import catalogue", with_catalogue(network, read.link_types, said.append)
            )
            self._host.notify(" ".join([*said, *map(sentence, read.warnings)]))

        work = partial(read_catalogue, path, self._document.network)
        run_with_progress(self._host, f"Reading {path.name}", work, done)

    def choose_and_save_catalogue(self) -> None:
        from netdesigner.formats.catalogue_files import write_catalogue

        if chosen := self._choose("Export the catalogue", self._csv_types(), " catalogue"):
            path, saved = chosen[0], f"Exported {chosen[0].name}."
            work = partial(write_catalogue, self._document.network, path, chosen[1].decimal_comma)
            run_with_progress(self._host, "Exporting", work, lambda _: self._host.notify(saved))

    def _choose(
        self, title: str, types: Sequence[FileType], ending: str = ""
    ) -> tuple[Path, FileType] | None:
        document, host = self._document, self._host
        stem = document.path.stem if document.path else document.title
        return choose_target(host.window(), host.settings, title, stem + ending, types)

    def _csv_types(self) -> list[FileType]:
        return [CSV_COMMAS, CSV_POINTS] if decimal_mark() == "," else [CSV_POINTS, CSV_COMMAS]

    def choose_and_export(self, known: Format) -> None:
        if known.is_report:
            self._ask_about_report(partial(self._choose_and_write, known))
        elif known.holds_diversity or self._document.network.diversity is None:
            self._choose_and_write(known)
        elif messages.confirm(self._host.window(), _NO_DIVERSITY, "Export Without Diversity"):
            self._choose_and_write(known, without_diversity=True)

    def _ask_about_report(self, then: Callable[[], None]) -> None:
        from netdesigner.gui.exchange.report_dialog import ReportDialog

        dialog = ReportDialog(self._host)
        dialog.accepted.connect(then)
        dialog.finished.connect(dialog.deleteLater)
        dialog.open()

    def _choose_and_write(self, known: Format, without_diversity: bool = False) -> None:
        types = [FileType(known.title, known.extension)]
        if chosen := self._choose(
            "Export", self._csv_types() if known.extension == ".csv" else types
        ):
            self.export_to(chosen[0], chosen[1].decimal_comma, without_diversity)

    def _view(self) -> dict[str, object]:
        """The canvas's settings, so that an exported drawing looks like it."""
        picture = self._host.picture()
        drawn = ("names", "flows", "candidates", "site", "node_labels", "link_labels")
        view = {name: getattr(picture, name) for name in ("colour_by", *drawn)}
        return view | {"positions": self._document.positions}

    def export_to(
        self, path: Path, decimal_comma: bool = False, without_diversity: bool = False
    ) -> None:
        dossier, verdict = self._document.dossier, verdict_of(self._document.dossier)
        remarks = [verdict.sentence] if verdict.needs_warning else []
        if self._built_only:
            dossier = built_part(dossier) if without_diversity else dossier
            remarks.append("it has the built design only")
        if without_diversity:
            dossier = Dossier(replace(dossier.network, diversity=None))
            remarks.append("it has no diversity, and so sizes for the plain sum of the peaks")
        options = ExportOptions(
            decimal_comma=decimal_comma,
            built_only=self._built_only and not without_diversity,
            warn=remarks.append,
            view=self._view(),
        )

        def done(_: None) -> None:
            self._host.notify(" ".join([f"Exported {path.name}.", *map(sentence, remarks)]))

        work = partial(export, dossier, path, options)
        run_with_progress(self._host, f"Exporting {path.name}", work, done)

    def choose_and_save_plot(self) -> None:
        types = [*PICTURES, *self._csv_types()]
        if chosen := self._choose("Save the convergence plot", types, " convergence"):
            self.save_plot(chosen[0], decimal_comma=chosen[1].decimal_comma)

    def save_plot(self, path: Path, decimal_comma: bool = False) -> None:
        from netdesigner.drawing.charts.renderer import save_chart
        from netdesigner.formats.exhibits import write_exhibits
        from netdesigner.reports.convergence import convergence

        plot = convergence(self._document.dossier, self._host.convergence_by_time())

        def work() -> None:
            if path.suffix.lower() == ".csv":
                write_exhibits([plot], path, decimal_comma=decimal_comma)
            elif plot.chart:
                save_chart(plot.chart, path, plot.notes)

        saved = f"Saved {path.name}."
        run_with_progress(self._host, "Saving the plot", work, lambda _: self._host.notify(saved))

    def copy_drawing(self) -> None:
        from netdesigner.drawing.figures import as_image
        from netdesigner.reports.pictures import captioned_drawing

        dossier, options = self._document.dossier, ExportOptions(view=self._view())

        def done(image: QImage) -> None:
            QGuiApplication.clipboard().setImage(image)
            self._host.notify("Copied the drawing.")

        run_with_progress(
            self._host,
            "Copying the drawing",
            lambda: as_image(captioned_drawing(dossier, options)),
            done,
        )
