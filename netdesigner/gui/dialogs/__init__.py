"""Questions, messages and small forms."""
