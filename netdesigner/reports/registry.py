"""The table of export formats, and `export`, which writes a project in one of them.

Each writer is imported only when it is used, so a format that draws nothing never loads Qt.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from pathlib import Path

from netdesigner.formats.exports.content.built_part import built_part, built_problem, current_design
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.files import PathLike, naming, replacing
from netdesigner.formats.native import save_dossier
from netdesigner.formats.progress import report
from netdesigner.model.base.errors import InputError
from netdesigner.model.dossier import Dossier

Writer = Callable[[Dossier, Path, ExportOptions], None]


@dataclass(frozen=True)
class Format:
    """`load_writer` imports the format's writer. The native file has none: it saves itself.

    A format with a `kind` is only for projects of that kind. A report has the settings that the
    network remembers.
    """

    extension: str
    title: str
    load_writer: Callable[[], Writer] | None
    needs_result: bool = False
    kind: str = ""
    holds_diversity: bool = True
    is_report: bool = False


def _pdf() -> Writer:
    from netdesigner.reports.pdf import write_pdf

    return write_pdf


def _html() -> Writer:
    from netdesigner.reports.html import write_html

    return write_html


def _workbook() -> Writer:
    from netdesigner.formats.exports.tables import write_workbook

    return write_workbook


def _csv() -> Writer:
    from netdesigner.formats.exports.tables import write_csv

    return write_csv


def _geojson() -> Writer:
    from netdesigner.formats.exports.geojson import write_geojson

    return write_geojson


def _geopackage() -> Writer:
    from netdesigner.formats.exports.geopackage import write_geopackage

    return write_geopackage


def _kml() -> Writer:
    from netdesigner.formats.exports.kml import write_kml

    return write_kml


def _dxf() -> Writer:
    from netdesigner.formats.exports.dxf import write_dxf

    return write_dxf


def _graphml() -> Writer:
    from netdesigner.formats.exports.graphml import write_graphml

    return write_graphml


def _svg() -> Writer:
    from netdesigner.reports.pictures import write_svg

    return write_svg


def _png() -> Writer:
    from netdesigner.reports.pictures import write_png

    return write_png


def _result() -> Writer:
    from netdesigner.formats.exports.result_json import write_result

    return write_result


def _pandapower() -> Writer:
    from netdesigner.formats.exports.pandapower import write_pandapower

    return write_pandapower


def _lp() -> Writer:
    from netdesigner.solver.mip.lp_file import write_lp

    def write(dossier: Dossier, path: Path, options: ExportOptions) -> None:
        for message in write_lp(dossier.network, path):
            options.warn(message)

    return write


FORMATS = (
    Format(".pdf", "PDF report", _pdf, is_report=True),
    Format(".html", "HTML report", _html, is_report=True),
    Format(".xlsx", "Excel workbook", _workbook),
    Format(".csv", "CSV of the built links", _csv),
    Format(".geojson", "GeoJSON", _geojson),
    Format(".gpkg", "GeoPackage", _geopackage),
    Format(".kml", "KML for Google Earth", _kml),
    Format(".dxf", "DXF drawing", _dxf),
    Format(".graphml", "GraphML", _graphml),
    Format(".svg", "SVG picture", _svg),
    Format(".png", "PNG picture", _png),
    # Before ".json", which it ends in.
    Format(".pandapower.json", "pandapower net", _pandapower, needs_result=True, kind="power"),
    Format(".json", "Result as JSON", _result, needs_result=True),
    Format(".lp", "Optimisation model", _lp, holds_diversity=False),
    Format(".netdesign", "Network with its design", None),
)


def format_for(path: PathLike) -> Format:
    name = Path(path).name.lower()
    for known in FORMATS:
        if name.endswith(known.extension) and name != known.extension:
            return known
    choices = ", ".join(known.extension for known in FORMATS)
    raise InputError(f"{path}: the extension picks the format, and must be one of {choices}")


def export(dossier: Dossier, path: PathLike, options: ExportOptions | None = None) -> None:
    """Write the project in the format of the path's extension: the whole file, or none of it."""
    chosen, options = format_for(path), options or ExportOptions()
    if options.built_only:
        with naming(path):
            dossier, options = _limited(chosen, dossier, options)
    if chosen.load_writer is None:
        save_dossier(dossier, path)
        return
    if chosen.needs_result and dossier.result is None:
        raise InputError(
            f"{path}: {chosen.extension} holds a result, and the network has not been solved; "
            "solve it first, or write the network as .netdesign"
        )
    with replacing(path) as scratch, naming(path):
        _load(chosen.load_writer)(dossier, scratch, options)
        report("Finishing", 1.0)  # The last chance to cancel.


def _limited(
    chosen: Format, dossier: Dossier, options: ExportOptions
) -> tuple[Dossier, ExportOptions]:
    """The project to write, and its options, for an export of the built design alone."""
    if chosen.is_report:  # Its rules, bounds and studies are those of the whole network.
        current_design(dossier)
        return dossier, options
    if chosen.load_writer is None:
        return built_problem(dossier, options.warn), options
    part, view = built_part(dossier), dict(options.view)
    if "positions" in view:
        rows = [dossier.network.node_index[node.id] for node in part.network.nodes]
        view["positions"] = view["positions"][rows]
    return part, replace(options, view=view | {"candidates": False})


def _load(load_writer: Callable[[], Writer]) -> Writer:
    try:
        return load_writer()
    except ImportError as error:
        raise InputError(f"this format needs a library that cannot be loaded: {error}") from None
