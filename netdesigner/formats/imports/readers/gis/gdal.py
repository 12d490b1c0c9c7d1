"""Reading the layers of a file through GDAL, which is given only a checked copy.

GDAL picks a driver by a file's content, and some of its formats refer to other files or to
servers. So each reader first proves that the bytes are of its own format, takes out what could
refer to anything, and hands over the rest in a folder of its own.
"""

import math
import tempfile
import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from netdesigner.formats.imports.layer import Row, trimmed, validate_entries
from netdesigner.formats.imports.readers.gis.features import Feature
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.progress import report, tracked
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.size_limits import MAX_LINKS, MAX_NODES
from netdesigner.model.base.wording import quoted


class Table(NamedTuple):
    """One layer as GDAL reads it. A table of attributes is not `drawn`."""

    name: str
    crs: str | None
    drawn: bool
    features: list[Feature]
    # The name of its column of feature numbers, and its metadata with that of the whole file.
    key: str
    metadata: dict[str, str]


@contextmanager
def scratch_copy(files: Mapping[str, bytes]) -> Iterator[Path]:
    """Write the files to a new folder, and yield the path of the first."""
    with tempfile.TemporaryDirectory(prefix="netdesigner-", ignore_cleanup_errors=True) as folder:
        try:
            for name, data in files.items():
                (Path(folder) / name).write_bytes(data)
        except OSError as error:
            raise InputError(f"a working copy cannot be written: {error.strerror}") from None
        yield Path(folder) / next(iter(files))


def read_tables(
    reading: Reading,
    path: Path,
    format_name: str,
    wanted: Callable[[str], bool] = bool,
    **options: Any,
) -> list[Table]:
    """Read the `wanted` layers. Errors use `format_name`, and `options` go to the driver."""
    import pyogrio
    from pyogrio import errors

    tables, room = [], MAX_LINKS + MAX_NODES
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always", RuntimeWarning)
        try:
            for name in filter(wanted, pyogrio.list_layers(path)[:, 0]):
                report(f"Reading {name}")
                tables.append(_table(path, name, room, options))
                room -= len(tables[-1].features)
        except (errors.DataSourceError, errors.DataLayerError, UnicodeError) as error:
            cause = _without_path(error, path).partition("; It might help")[0]
            raise InputError(f"not a readable {format_name}: {cause}") from None
    doubts = (each.message for each in said if each.category is RuntimeWarning)
    for text in list(dict.fromkeys(_without_path(doubt, path) for doubt in doubts))[:3]:
        reading.warn(f"the reader warns: {quoted(text, 200)}")
    return tables


def _without_path(message: object, path: Path) -> str:
    text = str(message).replace(f"'{path}'", "it").replace(str(path), "the file")
    return " ".join(text.split()).rstrip(".")


def _table(path: Path, name: str, room: int, options: Mapping[str, Any]) -> Table:
    import shapely
    from pyogrio import read_info
    from pyogrio.raw import read

    meta, numbers, shapes, columns = read(
        path, name, force_2d=True, return_fids=True, datetime_as_string=True,
        max_features=room + 1, **options,
    )  # fmt: skip
    validate_entries(len(numbers) + MAX_LINKS + MAX_NODES - room, "features")
    rows: list[Row] = [{} for _ in numbers]
    about = read_info(path, name) if path.suffix == ".gpkg" else {}
    if (key := about.get("fid_column") or "fid").lower() != "fid":
        rows = [{key: number} for number in numbers.tolist()]
    metadata = (about.get("dataset_metadata") or {}) | (about.get("layer_metadata") or {})
    for header, declared, column in zip(meta["fields"], meta["dtypes"], columns, strict=True):
        for row, cell in zip(rows, column.tolist(), strict=True):
            if (value := _value(cell, declared)) is not None:
                row[header] = value
    drawn = shapes is not None
    places = numbers.tolist() if about else range(1, len(rows) + 1)
    geometries = shapely.from_wkb(shapes, on_invalid="fix") if drawn else [None] * len(rows)
    features = [
        Feature(places[at], rows[at], None if shape is None else shape.__geo_interface__)
        for at, shape in enumerate(tracked(geometries, f"Reading {name}"))
    ]
    return Table(name, meta["crs"], drawn, features, key, metadata)


def _value(cell: Any, declared: str) -> Any:
    """A cell as JSON could hold it, or None. Gaps turn a column of whole numbers into floats."""
    if isinstance(cell, float):
        if math.isnan(cell):
            return None
        if declared == "float32":
            return float(f"{cell:.7g}")
        return bool(cell) if declared == "bool" else int(cell) if "int" in declared else cell
    if isinstance(cell, str):
        return cell if trimmed(cell) else None
    if cell is None or isinstance(cell, int):
        return cell
    if isinstance(cell, bytes):
        return None
    return cell.tolist() if hasattr(cell, "tolist") else str(cell)
