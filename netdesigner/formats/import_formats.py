"""The import formats. The window lists them as it starts, without loading their readers."""

from typing import NamedTuple


class ImportFormat(NamedTuple):
    title: str
    extensions: tuple[str, ...]


IMPORT_FORMATS = (
    TABLES := ImportFormat("Tables", (".csv", ".tsv", ".txt", ".tab")),
    WORKBOOKS := ImportFormat("Workbooks", (".xlsx", ".xlsm", ".xls", ".ods")),
    GEOJSON := ImportFormat("GeoJSON or pandapower", (".geojson", ".json")),
    GEOPACKAGE := ImportFormat("GeoPackage", (".gpkg",)),
    SHAPEFILE := ImportFormat("Shapefiles", (".shp",)),
    ARCHIVE := ImportFormat("Zipped maps", (".zip", ".kmz")),
    KML := ImportFormat("KML", (".kml",)),
    OSM := ImportFormat("OpenStreetMap", (".osm", ".pbf")),
    GRAPHML := ImportFormat("GraphML", (".graphml", ".xml")),
    DXF := ImportFormat("DXF drawings", (".dxf",)),
    STEINLIB := ImportFormat("SteinLib", (".stp", ".gr")),
    QAPLIB := ImportFormat("QAPLIB", (".dat",)),
    NATIVE := ImportFormat("Networks", (".netdesign",)),
)
EXTENSIONS = {extension: known for known in IMPORT_FORMATS for extension in known.extensions}
CONVERT_FIRST = {".xlsb": ".xlsx", ".dwg": ".dxf", ".gexf": ".graphml"}
# The files that go with a .shp. Choosing one of them means choosing that.
SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx", ".qpj", ".qmd")
