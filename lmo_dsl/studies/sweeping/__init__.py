"""The parts of `lmo sweep`."""
