"""From a layer's headers and cells to the fields that they fill."""
