"""From a file to layers: one reader for each format."""
