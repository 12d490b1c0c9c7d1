"""Making a network from other programs' files.

`import_files(paths, **options)` does it in one call; the options are those of ImportOptions.
The steps are apart so that the dialog can read once and assemble again at every change:

    readers/   each file becomes layers of raw rows
    columns/   each layer gets a column mapping: what it holds, and which column fills which field
    assemble/  the mapped layers become one network, with remarks on what was dropped or assumed
"""

import os
from collections.abc import Sequence
from typing import Any

from netdesigner.formats.files import PathLike
from netdesigner.formats.imports.assemble.assembly import Imported, assemble
from netdesigner.formats.imports.columns.mapping import map_columns
from netdesigner.formats.imports.options import ImportOptions
from netdesigner.formats.imports.readers.by_extension import read_files
from netdesigner.model.network import Network

__all__ = ["ImportOptions", "Imported", "import_files"]


def import_files(
    paths: PathLike | Sequence[PathLike], base: Network | None = None, **options: Any
) -> Imported:
    """The network with the remarks on it. Bad input raises InputError."""
    if base is not None:
        options.setdefault("kind", base.kind)
    chosen = ImportOptions(**options)
    every = [paths] if isinstance(paths, str | os.PathLike) else paths
    contents = read_files(every, chosen.encoding)
    return assemble(map_columns(contents.layers, chosen), chosen, contents.remarks, base)
