"""What a drawing writes beside nodes and links, and where."""
