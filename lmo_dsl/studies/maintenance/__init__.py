"""The years in service: failures, inspections, their jobs, and the downtime that follows."""
