from collections.abc import Sequence
from typing import TypeAlias, final

import numpy as np
from numpy.typing import ArrayLike, NDArray

_Run: TypeAlias = tuple[int, int, int, int, NDArray[np.int64]]
_ByPercentile: TypeAlias = dict[float, int | None]

@final
class WindowSet:
    def __new__(cls, packed: bytes) -> WindowSet: ...
    @property
    def packed(self) -> bytes: ...

@final
class Starts:
    def __new__(cls, times: ArrayLike) -> Starts: ...
    @property
    def packed(self) -> bytes: ...

@final
class Calendar:
    def __new__(cls, segments: WindowSet, month_ends: ArrayLike, first_month: int) -> Calendar: ...

@final
class Path:
    def __new__(
        cls,
        duration: ArrayLike,
        window: ArrayLike,
        limits: ArrayLike,
        at_port: ArrayLike,
        standby: ArrayLike,
        standby_limits: ArrayLike,
        immediate: ArrayLike,
        window_sets: tuple[WindowSet, ...],
    ) -> Path: ...

@final
class Program:
    def __new__(cls, instructions: tuple[tuple[int, int], ...]) -> Program: ...
    @property
    def parameters(self) -> int: ...
    @property
    def outputs(self) -> int: ...
    def evaluate(
        self, parameters: ArrayLike, waiting_port: ArrayLike, waiting_site: ArrayLike
    ) -> NDArray[np.float64]: ...

def windows_between(starts: ArrayLike, ends: ArrayLike) -> WindowSet: ...
def windows_of_mask(mask: ArrayLike) -> WindowSet: ...
def intersect(first: WindowSet, second: WindowSet) -> WindowSet: ...
def schedule(path: Path, segments: WindowSet, start: int) -> _Run | None: ...
def run_all(path: Path, segments: WindowSet, starts: Starts, waits: bool) -> NDArray[np.int64]: ...
def percentile_run(
    path: Path,
    segments: WindowSet,
    calendar: Calendar,
    month: int,
    percentile: float,
    give_up_after: int | None,
) -> _Run | None: ...
def month_statistics(
    path: Path, calendar: Calendar, percentiles: Sequence[float]
) -> list[tuple[int, int, _ByPercentile, _ByPercentile]]: ...
def censored_percentiles(
    values: ArrayLike, finished: ArrayLike, percentiles: Sequence[float]
) -> dict[float, float]: ...
def stays_at_sea(
    bits: NDArray[np.uint8],
    latitude: float,
    longitude: float,
    end_latitude: float,
    end_longitude: float,
) -> bool: ...
