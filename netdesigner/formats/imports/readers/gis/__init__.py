"""Readers of maps: GeoJSON, GeoPackage, Shapefile, KML and OpenStreetMap."""
