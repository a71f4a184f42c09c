"""A place on the Earth."""

from __future__ import annotations

import math
from dataclasses import dataclass

EARTH_RADIUS = 6_371_008.8  # metres, the mean radius of WGS 84


@dataclass(frozen=True)
class Position:
    latitude: float  # degrees north
    longitude: float  # degrees east

    def distance_to(self, other: Position) -> float:
        """The great-circle distance in metres."""
        north, other_north = math.radians(self.latitude), math.radians(other.latitude)
        east = math.radians(other.longitude - self.longitude)
        haversine = (
            math.sin((other_north - north) / 2) ** 2
            + math.cos(north) * math.cos(other_north) * math.sin(east / 2) ** 2
        )
        return 2 * EARTH_RADIUS * math.asin(min(1.0, math.sqrt(haversine)))

    def __str__(self) -> str:
        return (
            f"{abs(self.latitude):g}°{'S' if self.latitude < 0 else 'N'} "
            f"{abs(self.longitude):g}°{'W' if self.longitude < 0 else 'E'}"
        )
