"""`netdesigner export`: a network and its saved design in another format."""

import argparse

from netdesigner.cli.console import DONE, warn
from netdesigner.cli.outputs import add_output_arguments, check_outputs, write_outputs
from netdesigner.formats.exports.verdict import verdict_of
from netdesigner.formats.native import load_project


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a .netdesign file")
    add_output_arguments(parser, required=True)


def run(arguments: argparse.Namespace) -> int:
    check_outputs(arguments)
    project = load_project(arguments.file, warn)
    verdict = verdict_of(project)
    if verdict.needs_warning:
        warn(verdict.sentence)
    write_outputs(arguments, project)
    return DONE
