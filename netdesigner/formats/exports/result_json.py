"""The result as JSON."""

from pathlib import Path

from netdesigner.formats.exports.content.verdict import verdict_of
from netdesigner.formats.exports.options import ExportOptions
from netdesigner.formats.json_text import format_json
from netdesigner.model.dossier import Dossier


def write_result(dossier: Dossier, path: Path, options: ExportOptions) -> None:
    assert dossier.result is not None
    record = dossier.result.to_dict()
    if dossier.stale:
        # What was proved, was proved of another network.
        record["status"] = "feasible" if dossier.result.design else "unknown"
        record |= {"lower_bound": None, "gap": None, "stale": True}
        record["note"] = verdict_of(dossier).sentence
    path.write_bytes(format_json(record))
