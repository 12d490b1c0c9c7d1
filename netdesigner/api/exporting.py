"""Writing a network, its design, its catalogue or a sweep, in any format."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from netdesigner.api import arguments
from netdesigner.api.arguments import Names
from netdesigner.api.caller import answering
from netdesigner.formats.files import PathLike, naming, read_bytes, validate_writable, write_bytes
from netdesigner.formats.json_text import format_json
from netdesigner.formats.native import unpacked
from netdesigner.model.base import validators
from netdesigner.model.base.errors import InputError
from netdesigner.model.dossier import Dossier
from netdesigner.model.network import Network
from netdesigner.model.result import Result
from netdesigner.studies.sweep import Sweep

_PICTURES = (".png", ".svg")


def export(
    network: Network,
    path: PathLike,
    result: Result | Sweep | None = None,
    *,
    decimal_comma: bool = False,
    built_only: bool = False,
    catalogue: bool = False,
    sections: Names = None,
    paper: str | None = None,
    project: str | None = None,
    client: str | None = None,
    author: str | None = None,
    logo: PathLike | None = None,
) -> None:
    """Write the network and a design in the format of the path's extension.

    Without a `result`, the design is the one saved in the file that the network was loaded from,
    if there is one. A result of another network is written as stale. A Sweep is written as
    `netdesigner sweep` writes it. Each keyword is the flag of `netdesigner export` of that name,
    so `catalogue=True` writes only the link types.

    A design that is stale or unproved, and anything that the format loses, is told by
    `warnings.warn`. Bad values raise InputError. The file is written whole or not at all.
    """
    with answering() as caller:
        network = arguments.valid_network(network)
        if not isinstance(result, Result | Sweep | None):
            raise InputError(f"result must be a Result or a Sweep, not {arguments.type_of(result)}")
        report = report_changes(
            sections=sections, paper=paper, project=project, client=client, author=author, logo=logo
        )
        outputs = Outputs(
            [arguments.path_text(path, "path")],
            caller.warn,
            decimal_comma=validators.flag(decimal_comma, "decimal_comma"),
            built_only=validators.flag(built_only, "built_only"),
            report=report,
        )
        dossier = unpacked(network, caller.warn)
        if isinstance(result, Result):
            dossier = dossier.with_result(result)
        if validators.flag(catalogue, "catalogue") or not isinstance(result, Sweep):
            outputs.validate()
            outputs.export(dossier, catalogue)
            return
        outputs.validate_for_sweep()
        if not result.belongs_to(network):
            caller.warn("Stale: the network has changed since it was swept.")
        outputs.write_sweep(dossier, result)


def report_changes(**given: Any) -> dict[str, Any]:
    """Read the report's settings that are not None. The logo is a path, or "" for none."""
    from netdesigner.model.report_settings import ReportSettings, valid_logo

    changes = {name: value for name, value in given.items() if value is not None}
    if "sections" in changes:
        words = " ".join(arguments.names(changes["sections"], "sections"))
        changes["sections"] = tuple(words.replace(",", " ").split())
    if "paper" in changes:
        changes["paper"] = validators.text(changes["paper"], "paper").capitalize()
    if "logo" in changes:
        path = arguments.path_text(changes["logo"], "logo")
        with naming(path):
            changes["logo"] = valid_logo(read_bytes(path)) if path else b""
    ReportSettings(**changes)
    return changes


def sweep_extensions() -> tuple[str, ...]:
    """List the formats that a sweep is written in."""
    from netdesigner.formats import exhibits

    return ".json", *exhibits.EXTENSIONS, *_PICTURES, ".pdf", ".html", ".netdesign"


@dataclass(frozen=True)
class Outputs:
    """The files to write, and how. `export` and the -o of every command write through this.

    `report` holds the settings that take the place of those which the network remembers.
    """

    paths: Sequence[str]
    warn: Callable[[str], None]
    decimal_comma: bool = False
    built_only: bool = False
    report: Mapping[str, Any] = field(default_factory=dict)

    def validate(self) -> None:
        """Refuse what could not be written, before any long work."""
        from netdesigner.reports.registry import format_for

        for path in self.paths:
            format_for(path)
            validate_writable(path)

    def export(self, dossier: Dossier, catalogue: bool = False) -> None:
        """Write the link types alone, or else all, with a warning if its design is in doubt."""
        from netdesigner.formats.exports.content.verdict import verdict_of

        if catalogue:
            from netdesigner.formats.catalogue_files import write_catalogue

            for path in self.paths:
                write_catalogue(dossier.network, path, self.decimal_comma)
            return
        if (verdict := verdict_of(dossier)).needs_warning:
            self.warn(verdict.sentence)
        self.write(dossier)

    def write(self, dossier: Dossier, more_sections: tuple[str, ...] = ()) -> None:
        """Write each file in the format of its extension."""
        from netdesigner.formats.exports.options import ExportOptions
        from netdesigner.model.report_settings import report_settings, with_report_settings
        from netdesigner.reports import registry

        if self.report:
            settings = replace(report_settings(dossier.network, self.warn), **self.report)
            dossier = replace(dossier, network=with_report_settings(dossier.network, settings))
        options = ExportOptions(
            decimal_comma=self.decimal_comma,
            built_only=self.built_only,
            more_sections=more_sections,
            warn=self.warn,
        )
        for path in self.paths:
            registry.export(dossier, path, options)

    def validate_for_sweep(self) -> None:
        """Refuse the files that a sweep could not be written to."""
        extensions = sweep_extensions()
        for path in self.paths:
            if Path(path).suffix.lower() not in extensions:
                raise InputError(f"{path}: a sweep is written as one of {', '.join(extensions)}")
            validate_writable(path)

    def write_sweep(self, dossier: Dossier, study: Sweep) -> None:
        """Write a sweep: as data, as a chart, in a report, or in the network's file."""
        from netdesigner.formats import exhibits
        from netdesigner.studies import wording
        from netdesigner.studies.exhibits import sweep_exhibit
        from netdesigner.studies.saved import read_studies, with_study

        exhibit = sweep_exhibit(study, dossier.network.units)
        swept = replace(dossier, studies=with_study(dossier.studies, study))
        for path in self.paths:
            extension = Path(path).suffix.lower()
            if extension == ".netdesign":
                saved = read_studies(dossier.studies, dossier.network).studies
                if "sweep" in saved:
                    old = wording.sweep_name(saved["sweep"])
                    self.warn(f"{path}: this sweep takes the place of the saved {old}")
            if extension == ".json":
                write_bytes(path, format_json(study.to_dict()))
            elif extension in exhibits.EXTENSIONS:
                exhibits.write_exhibits([exhibit], path, decimal_comma=self.decimal_comma)
            elif extension not in _PICTURES:
                replace(self, paths=[path]).write(swept, more_sections=("sweep",))
            elif exhibit.chart is None:
                self.warn(f"{path}: not written, as there is no design to plot")
            else:
                _chart_saver(path)(exhibit.chart, path, exhibit.notes)


def _chart_saver(path: str) -> Callable[..., None]:
    try:
        from netdesigner.drawing.charts.renderer import save_chart
    except ImportError as error:
        raise InputError(f"{path}: pictures need Qt, which cannot be loaded: {error}") from None
    return save_chart
