"""Projects, tables and metocean records."""
