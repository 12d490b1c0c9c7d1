"""Drawing networks and charts with Qt, on any surface and without widgets."""
