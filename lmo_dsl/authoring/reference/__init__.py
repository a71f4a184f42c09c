"""A reference of any rule set, from its declarations, descriptions and sources."""
