"""The import formats. The window lists them as it starts, so their readers are only named here."""

from typing import NamedTuple


class ImportFormat(NamedTuple):
    """`reader` is "module:function" within imports.readers; it turns a Reading into layers."""

    title: str
    extensions: tuple[str, ...]
    reader: str


IMPORT_FORMATS = (
    ImportFormat("Tables", (".csv", ".tsv", ".txt", ".tab"), "delimited:read_delimited"),
    ImportFormat("Excel workbooks", (".xlsx", ".xlsm"), "workbook:read_workbook"),
    ImportFormat("GeoJSON", (".geojson", ".json"), "geojson:read_json"),
    ImportFormat("GraphML", (".graphml", ".xml"), "graphml:read_graphml"),
    ImportFormat("DXF drawings", (".dxf",), "dxf:read_dxf"),
    ImportFormat("SteinLib", (".stp", ".gr"), "native:read_steiner"),
    ImportFormat("QAPLIB", (".dat",), "qaplib:read_qaplib"),
    ImportFormat("Networks", (".netdesign",), "native:read_native"),
)
EXTENSIONS = {extension: known for known in IMPORT_FORMATS for extension in known.extensions}
CONVERT_FIRST = {
    ".xls": ".xlsx", ".ods": ".xlsx", ".dwg": ".dxf", ".shp": ".geojson", ".gpkg": ".geojson",
    ".kml": ".geojson", ".kmz": ".geojson", ".gexf": ".graphml",
}  # fmt: skip
