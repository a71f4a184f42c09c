"""What the lints can work out about rules without a project."""
