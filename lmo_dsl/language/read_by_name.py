"""The top-level names that the maintenance study reads, whether or not any rule does."""

READ_BY_NAME = frozenset(
    ["farm_parts", "failure_modes", "failure_events", "inspections", "vessels_at_hand"]
    + ["energy_price"]
)
