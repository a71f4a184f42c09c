"""Results as terminal text, tables and HTML."""
