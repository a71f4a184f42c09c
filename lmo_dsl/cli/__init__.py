"""The `lmo` command: one small file for each subcommand."""
