"""The -o option, shared by the commands that write a network or a design."""

import argparse

from netdesigner.cli.console import warn
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.files import check_writable
from netdesigner.model.project import Project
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


def check_outputs(arguments: argparse.Namespace) -> None:
    """Refuse what could not be written, before any long work."""
    for path in arguments.output:
        format_for(path)
        check_writable(path)


def write_outputs(arguments: argparse.Namespace, project: Project) -> None:
    options = ExportOptions(decimal_comma=arguments.decimal_comma, warn=warn)
    for path in arguments.output:
        export(project, path, options)
