"""Lints, formatter, rule tests and language server."""
