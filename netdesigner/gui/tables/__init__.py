"""The tables under the canvas: their models, views, columns and filters."""
