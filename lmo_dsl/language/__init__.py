"""From text to a checked rule set."""
