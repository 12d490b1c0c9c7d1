"""Drawing a network, on the screen or on any other surface, and the tools that edit it."""
