"""Plans, maintenance, accessibility, optimisation and sweeps."""
