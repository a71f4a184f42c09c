"""Plan marine operations from rules."""
