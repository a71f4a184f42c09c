"""Choosing, scheduling and costing the operations of a project."""
