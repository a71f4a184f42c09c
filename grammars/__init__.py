"""The lark grammar, and highlighting for editors."""
