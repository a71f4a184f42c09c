"""From syntax trees to a checked rule set."""
