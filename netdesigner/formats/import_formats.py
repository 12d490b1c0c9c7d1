"""The import formats. The window lists them as it starts, without loading their readers."""

from typing import NamedTuple


class ImportFormat(NamedTuple):
    title: str
    extensions: tuple[str, ...]


IMPORT_FORMATS = (
    TABLES := ImportFormat("Tables", (".csv", ".tsv", ".txt", ".tab")),
    WORKBOOKS := ImportFormat("Workbooks", (".xlsx", ".xlsm", ".xls", ".ods")),
    GEOJSON := ImportFormat("GeoJSON or pandapower", (".geojson", ".json")),
    GRAPHML := ImportFormat("GraphML", (".graphml", ".xml")),
    DXF := ImportFormat("DXF drawings", (".dxf",)),
    STEINLIB := ImportFormat("SteinLib", (".stp", ".gr")),
    QAPLIB := ImportFormat("QAPLIB", (".dat",)),
    NATIVE := ImportFormat("Networks", (".netdesign",)),
)
EXTENSIONS = {extension: known for known in IMPORT_FORMATS for extension in known.extensions}
CONVERT_FIRST = {
    ".xlsb": ".xlsx", ".dwg": ".dxf", ".shp": ".geojson", ".gpkg": ".geojson", ".kml": ".geojson",
    ".kmz": ".geojson", ".gexf": ".graphml",
}  # fmt: skip
