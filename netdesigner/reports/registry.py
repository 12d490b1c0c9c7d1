"""The export formats. Their writers are named, not imported, so that each loads only on use."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from typing import Any

from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.files import PathLike, naming, replacing
from netdesigner.formats.native import save_project
from netdesigner.formats.progress import report
from netdesigner.model.errors import InputError
from netdesigner.model.project import Project


@dataclass(frozen=True)
class Format:
    """`writer` is "module:function"; the function takes a project, a path and ExportOptions."""

    extension: str
    title: str
    writer: str
    needs_result: bool = False


_HERE = "netdesigner.formats.exports"
_DRAWN = "netdesigner.reports"
FORMATS = (
    Format(".pdf", "PDF report", f"{_DRAWN}.pdf:write_pdf"),
    Format(".html", "HTML report", f"{_DRAWN}.html:write_html"),
    Format(".xlsx", "Excel workbook", f"{_HERE}.tables:write_workbook"),
    Format(".csv", "CSV of the built links", f"{_HERE}.tables:write_csv"),
    Format(".geojson", "GeoJSON", f"{_HERE}.geojson:write_geojson"),
    Format(".dxf", "DXF drawing", f"{_HERE}.dxf:write_dxf"),
    Format(".graphml", "GraphML", f"{_HERE}.graphml:write_graphml"),
    Format(".svg", "SVG picture", f"{_DRAWN}.pictures:write_svg"),
    Format(".png", "PNG picture", f"{_DRAWN}.pictures:write_png"),
    Format(".json", "Result as JSON", f"{_HERE}.result_json:write_result", needs_result=True),
    Format(".lp", "Optimisation model", f"{_DRAWN}.registry:_write_model"),
    Format(".netdesign", "Network with its design", ""),
)


def format_for(path: PathLike) -> Format:
    extension = Path(path).suffix.lower()
    for known in FORMATS:
        if known.extension == extension:
            return known
    choices = ", ".join(known.extension for known in FORMATS)
    raise InputError(f"{path}: the extension picks the format, and must be one of {choices}")


def export(project: Project, path: PathLike, options: ExportOptions | None = None) -> None:
    """Write the project in the format of the path's extension: the whole file, or none of it."""
    chosen = format_for(path)
    if not chosen.writer:
        save_project(project, path)
        return
    if chosen.needs_result and project.result is None:
        raise InputError(
            f"{path}: {chosen.extension} holds a result, and the network has not been solved; "
            "solve it first, or write the network as .netdesign"
        )
    with replacing(path) as scratch, naming(path):
        _load(chosen.writer)(project, scratch, options or ExportOptions())
        report("Finishing", 1.0)  # The last chance to cancel.


def _load(name: str) -> Callable[..., Any]:
    module, function = name.split(":")
    try:
        return getattr(import_module(module), function)
    except ImportError as error:
        raise InputError(f"this format needs a library that cannot be loaded: {error}") from None


def _write_model(project: Project, path: Path, options: ExportOptions) -> None:
    for message in _load("netdesigner.solver.mip.lp_file:write_lp")(project.network, path):
        options.warn(message)
