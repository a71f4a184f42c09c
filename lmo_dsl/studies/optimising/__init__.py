"""The parts of `lmo optimise`. docs/optimise.md gives the method and what it proves."""
