"""The -o option, shared by the commands that write a network or a design."""

import argparse
from dataclasses import replace
from typing import Any

from netdesigner.cli.console import warn
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.files import naming, read_bytes, validate_writable
from netdesigner.model.dossier import Dossier
from netdesigner.model.report_settings import (
    DESIGN_SECTIONS,
    PAPERS,
    STUDY_SECTIONS,
    TEXTS,
    ReportSettings,
    report_settings,
    valid_logo,
    with_report_settings,
)
from netdesigner.reports.registry import FORMATS, export, format_for


def add_output_arguments(parser: argparse.ArgumentParser, required: bool = False) -> None:
    extensions = " ".join(known.extension for known in FORMATS)
    parser.add_argument(
        "-o",
        "--output",
        action="append",
        default=[],
        required=required,
        metavar="OUT",
        help=f"write this file, in the format of its extension ({extensions}); may be repeated",
    )
    parser.add_argument(
        "--decimal-comma",
        action="store_true",
        help="write CSV with semicolons and decimal commas",
    )


def add_design_arguments(parser: argparse.ArgumentParser) -> None:
    """The further options of a command that has a design to write."""
    parser.add_argument(
        "--built-only",
        action="store_true",
        help="leave out the links and junctions that are not built",
    )
    add = parser.add_argument_group(
        "report", "in place of what the file remembers; a .netdesign output remembers these"
    ).add_argument
    add(
        "--sections",
        type=lambda text: tuple(text.replace(",", " ").split()),
        metavar="A,B,...",
        help=f"of {', '.join(DESIGN_SECTIONS)} (the default), "
        f"and the saved studies {', '.join(STUDY_SECTIONS)}",
    )
    add("--paper", type=str.capitalize, choices=tuple(PAPERS), help="default: A4")
    add("--project", metavar="TEXT", help="the title; default: the network's name")
    add("--client", metavar="TEXT", help="whom it is for")
    add("--author", metavar="TEXT", help="who made it")
    add("--logo", metavar="IMAGE", help='a PNG or JPEG file, or "" for none')


def validate_outputs(arguments: argparse.Namespace) -> None:
    """Refuse what could not be written, before any long work."""
    for path in arguments.output:
        format_for(path)
        validate_writable(path)
    ReportSettings(**_report_changes(arguments))


def write_outputs(arguments: argparse.Namespace, dossier: Dossier) -> None:
    if changes := _report_changes(arguments):
        settings = replace(report_settings(dossier.network, warn), **changes)
        dossier = replace(dossier, network=with_report_settings(dossier.network, settings))
    built_only = getattr(arguments, "built_only", False)
    options = ExportOptions(decimal_comma=arguments.decimal_comma, built_only=built_only, warn=warn)
    for path in arguments.output:
        export(dossier, path, options)


def _report_changes(arguments: argparse.Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name, None) for name in ("sections", "paper", *TEXTS, "logo")}
    if path := given["logo"]:
        with naming(path):
            given["logo"] = valid_logo(read_bytes(path))
    elif path is not None:
        given["logo"] = b""
    return {name: value for name, value in given.items() if value is not None}
