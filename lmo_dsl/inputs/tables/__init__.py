"""Catalogs and item tables, as people and spreadsheets save them."""
