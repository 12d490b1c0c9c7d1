"""The result as JSON."""

from pathlib import Path

from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.json_text import format_json
from netdesigner.model.dossier import Project


def write_result(project: Project, path: Path, options: ExportOptions) -> None:
    assert project.result is not None
    record = project.result.to_dict()
    if project.stale:
        # What was proved, was proved of another network.
        record["status"] = "feasible" if project.result.design else "unknown"
        record |= {"lower_bound": None, "gap": None, "stale": True}
        record["note"] = verdict_of(project).sentence
    path.write_bytes(format_json(record))
