"""From a rule set and a project to combinations and their paths."""
