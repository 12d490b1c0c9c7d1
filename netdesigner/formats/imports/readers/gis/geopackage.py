"""GeoPackage: each of its layers, and each of its tables of attributes."""

import re
import sqlite3
from collections.abc import Sequence
from contextlib import closing
from pathlib import Path

from netdesigner.formats.imports.layer import Layer
from netdesigner.formats.imports.readers.gis.features import Feature, feature_layers
from netdesigner.formats.imports.readers.gis.gdal import Table, read_tables, scratch_copy
from netdesigner.formats.imports.readers.native import adopt_map_export
from netdesigner.formats.imports.readers.reading import Reading
from netdesigner.formats.json_text import parse_json
from netdesigner.model.base.errors import InputError
from netdesigner.model.base.wording import named, quoted
from netdesigner.model.geo.crs import validate_self_contained

_SQLITE = b"SQLite format 3\0"
_PLAIN = re.compile(r"CREATE\s+(TABLE|(UNIQUE\s+)?INDEX)\s", re.IGNORECASE)
# What QGIS keeps beside the data.
_NO_DATA = ("layer_styles", "qgis_projects")
_OWN_LAYERS = ("built_links", "nodes", "candidates")
_HIDDEN = "SELECT hidden FROM pragma_table_xinfo(?)"
# In `PRAGMA table_xinfo`, the mark of a column that is computed whenever it is read.
_COMPUTED = 2


def read_geopackage(reading: Reading) -> list[Layer]:
    if not reading.data.startswith(_SQLITE):
        raise InputError("not a GeoPackage: it does not start as a database does")
    if reading.beside(f"{Path(reading.file).suffix}-wal"):
        reading.warn("another program has it open, and its latest edits may not be in the file yet")
    with scratch_copy({"map.gpkg": reading.data}) as path:
        try:
            plain = _keep_plain_tables(path, reading)
        except (sqlite3.Error, UnicodeError) as error:
            raise InputError(f"not a readable GeoPackage: {error}") from None
        tables = read_tables(reading, path, "GeoPackage", plain.__contains__)
    if tables and "netdesigner" in tables[0].metadata:
        return _own_export(reading, tables)
    layers = []
    for name, crs, drawn, features, *_ in tables:
        if drawn:
            known = None if "undefined" in (crs or "").lower()[:40] else crs
            layers += feature_layers(reading, features, name, known, several=len(tables) > 1)
        elif features:
            layers.append(Layer(reading.file, name, f"table {quoted(name)}"))
            for number, row, _ in features:
                layers[-1].add(row, number)
    return layers


def _own_export(reading: Reading, tables: Sequence[Table]) -> list[Layer]:
    """The network that netdesigner wrote. A layer that was added since is named and left out."""
    features = []
    for table in tables:
        if table.name not in _OWN_LAYERS:
            reading.warn(f"it is netdesigner's own export, so {quoted(table.name)} is left out")
            continue
        renamed = parse_json(table.metadata.get("netdesigner_columns", "{}").encode())
        names = renamed if isinstance(renamed, dict) else {}
        for number, row, geometry in table.features:
            cells = {str(names.get(key, key)): v for key, v in row.items() if key != table.key}
            features.append(Feature(number, cells, geometry))
    features.sort(key=lambda feature: feature.number)
    settings = parse_json(tables[0].metadata["netdesigner"].encode())
    layers = feature_layers(reading, features, Path(reading.file).stem, None, own=True)
    adopt_map_export(layers, settings)
    return layers


def _keep_plain_tables(path: Path, reading: Reading) -> set[str]:
    """Strike out views, triggers and virtual tables, which run code. Returns the layers left."""
    with closing(sqlite3.connect(path)) as database, database:
        run = database.execute
        schema = run("SELECT rowid, sql FROM sqlite_master").fetchall()
        run("PRAGMA writable_schema = ON")
        for row, sql in schema:
            if sql is not None and not _PLAIN.match(str(sql)):
                run("DELETE FROM sqlite_master WHERE rowid = ?", (row,))
    with closing(sqlite3.connect(path)) as database, database:
        run = database.execute
        tables = [name for (name,) in run("SELECT name FROM sqlite_master WHERE type = 'table'")]
        for name in tables:
            if _COMPUTED in (hidden for (hidden,) in run(_HIDDEN, (name,))):
                raise InputError(
                    f"the table {quoted(name)} has a computed column; save the layer as a new file"
                )
        if "gpkg_contents" not in tables:
            raise InputError("not a GeoPackage: it is a database with no list of layers")
        for system in run("SELECT * FROM gpkg_spatial_ref_sys"):
            validate_self_contained(" ".join(map(str, system)))
        listed = dict(run("SELECT table_name, data_type FROM gpkg_contents"))
        present = {name.lower() for name in tables}
        others = [
            name
            for name, datatype in listed.items()
            if str(name).lower() not in present or datatype not in ("features", "attributes")
        ]
        for name in others:
            run("DELETE FROM gpkg_contents WHERE table_name = ?", (name,))
        if "gpkg_extensions" in tables:  # The spatial indexes were virtual tables.
            run("DELETE FROM gpkg_extensions WHERE extension_name = 'gpkg_rtree_index'")
    if others:
        reading.warn(f"views and rasters are not read, which leaves out {named('layer', others)}")
    return listed.keys() - {*others, *_NO_DATA}
