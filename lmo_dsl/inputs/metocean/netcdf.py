"""NetCDF grids, meshes and stations: the series at the sea cell nearest to the site."""

from __future__ import annotations

import math
import warnings
from collections.abc import Hashable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from lmo_dsl.errors import InputError, import_extra
from lmo_dsl.inputs.metocean import places
from lmo_dsl.inputs.metocean.headings import (
    Heading,
    flagged_name,
    key_of,
    label_role,
    read_heading,
    weather_meaning,
)
from lmo_dsl.inputs.metocean.table import MAX_ROWS, Job, NotWeather, Table, listed

if TYPE_CHECKING:
    from xarray import DataArray, Dataset

MAX_GRID_CELLS = 20_000_000
_SEA_PROBES = 8  # times at which the grid is looked at to tell sea from land


def netcdf_tables(source: Path | bytes, name: str, job: Job) -> list[Table]:
    xarray = import_extra("xarray", "netcdf", f"{name}: reading NetCDF")
    try:
        with warnings.catch_warnings(action="ignore"):  # of attributes that xarray mends
            netcdf = import_extra("netCDF4", "netcdf", f"{name}: reading NetCDF")
            file = (
                netcdf.Dataset("memory", memory=source)
                if isinstance(source, bytes)
                else netcdf.Dataset(source.resolve())
            )
            with file:
                store = xarray.backends.NetCDF4DataStore(file)
                data = xarray.open_dataset(
                    store, decode_timedelta=False, cache=False, decode_times=False
                )
                _check_size(data, name)
                return list(_tables(xarray.decode_cf(data, decode_timedelta=False), name, job))
    except (OSError, ValueError, RuntimeError, OverflowError, KeyError, IndexError) as error:
        raise InputError(f"{name}: cannot be read as NetCDF: {error}") from None


def _check_size(data: Dataset, name: str) -> None:
    if max(data.sizes.values(), default=0) > MAX_ROWS:
        raise InputError(f"{name}: a dimension is longer than the limit of {MAX_ROWS:,}")


def _heading(array: DataArray) -> Heading:
    aliases = (str(array.attrs.get(key, "")) for key in ("standard_name", "long_name"))
    heading = read_heading(
        str(array.name), str(array.attrs.get("units", array.attrs.get("unit", "")))
    )
    return replace(heading, aliases=tuple(read_heading(alias).name for alias in aliases if alias))


def _tables(data: Dataset, name: str, job: Job) -> Iterator[Table]:
    """One table for each axis of time that a weather variable has."""
    stated = {key_of(column) for columns in job.settings.columns.values() for column in columns}
    headings = {key: _heading(array) for key, array in data.data_vars.items()}
    wanted = [
        key
        for key, heading in headings.items()
        if heading.key in stated
        or (weather_meaning(heading, job.declared) and flagged_name(heading) is None)
    ]
    if not wanted:
        contents = listed(f"`{heading.text}`" for heading in headings.values())
        raise NotWeather(f"{name}: no waves, wind or current were found among {contents}")
    keys = {headings[key].key for key in wanted}
    flags = [key for key, heading in headings.items() if flagged_name(heading) in keys]
    clocks = _clocks(data)
    if not any(axis in data[key].dims for axis in clocks for key in wanted):
        raise InputError(
            f"{name}: `{wanted[0]}` has no single axis of real dates; times need units such as "
            "`hours since 1970-01-01`, in the standard calendar"
        )
    for axis, clock in clocks.items():
        arrays = [data[key] for key in [*wanted, *flags] if axis in data[key].dims]
        if arrays:
            yield _table(data, arrays, axis, clock, name, job)


def _clocks(data: Dataset) -> dict[Hashable, DataArray]:
    """The times along each axis that has them. A forecast's `valid_time` beats its start."""
    timed = [key for key, v in data.variables.items() if v.dtype.kind == "M" and v.ndim == 1]
    timed.sort(key=lambda key: (key == "valid_time", key in data.dims))
    return {data[key].dims[0]: data[key] for key in timed}


def _table(
    data: Dataset, arrays: list[DataArray], axis: Hashable, clock: DataArray, name: str, job: Job
) -> Table:
    # Waves come first: where they have values, there is sea.
    arrays.sort(key=lambda array: getattr(weather_meaning(_heading(array)), "role", "") != "hs")
    cell = _choose_cell(data, arrays[0], axis, name, job)
    headings, columns = [read_heading("time")], [clock.to_numpy()]
    for array in arrays:
        point = array.isel({dim: place for dim, place in cell.items() if dim in array.dims})
        for heading, values in _series(point, axis, name, job):
            headings.append(heading)
            columns.append(values)
    cells = pd.DataFrame(dict(enumerate(columns)), index=pd.RangeIndex(1, len(clock) + 1))
    return Table(name, tuple(headings), cells, in_utc=True)


def _coordinate(data: Dataset, role: str, dims: set[Hashable]) -> DataArray | None:
    for key, variable in data.variables.items():
        names = (str(key), str(variable.attrs.get("standard_name", "")))
        if set(variable.dims) <= dims and role in (label_role(read_heading(n)) for n in names):
            return data[key]
    return None


def _choose_cell(
    data: Dataset, array: DataArray, axis: Hashable, name: str, job: Job
) -> dict[Hashable, int]:
    north, east = (_coordinate(data, role, set(array.dims)) for role in ("latitude", "longitude"))
    if north is None or east is None:
        return _choose_station(data, array, axis, name, job, by_site=False)
    north, east = (part.isel({axis: 0}, missing_dims="ignore") for part in (north, east))
    dims = list(dict.fromkeys([*north.dims, *east.dims]))
    shape = [data.sizes[dim] for dim in dims]
    if math.prod(shape) > MAX_GRID_CELLS:
        raise InputError(f"{name}: the grid has more than the limit of {MAX_GRID_CELLS:,} cells")
    latitudes, longitudes = (
        part.variable.set_dims(dict(zip(dims, shape, strict=True))).to_numpy().astype(float).ravel()
        for part in (north, east)
    )
    best, what = 0, "the record"
    if len(latitudes) > 1:
        listed_stations = len(dims) == 1 and (job.settings.station or job.site is None)
        if listed_stations and (cell := _choose_station(data, array, axis, name, job, True)):
            best = cell[dims[0]]
        elif job.site is None:
            corners = (places.position_of(f(latitudes), f(longitudes)) for f in (min, max))
            raise InputError(
                f"{name}: this is a grid of {len(latitudes):,} cells, from "
                f"{' to '.join(map(str, corners))}; give {places.SITE_OPTION}"
            )
        else:
            sea = _sea(array, axis, dims)
            at_sea = np.where(sea, latitudes, np.nan) if sea.any() else latitudes
            best = places.nearest(job.site, at_sea, longitudes, name, "cell with data", "")
            role = getattr(weather_meaning(_heading(array)), "role", "")
            what = "the nearest cell" if role.startswith("wind") else "the nearest sea cell"
    if np.isfinite(latitudes[best] + longitudes[best]):
        places.note_place(places.position_of(latitudes[best], longitudes[best]), what, name, job)
    return dict(zip(dims, map(int, np.unravel_index(best, shape)), strict=True)) if dims else {}


def _sea(array: DataArray, axis: Hashable, dims: list[Hashable]) -> NDArray[np.bool_]:
    """The cells that ever have a value. Some models write zero on land."""
    sea = np.zeros(math.prod(array.sizes[dim] for dim in dims), np.bool_)
    for step in np.unique(np.linspace(0, array.sizes[axis] - 1, _SEA_PROBES).astype(int)):
        values = array.isel({axis: step}).transpose(..., *dims).to_numpy().reshape(-1, len(sea))
        sea |= ((np.abs(values) > 0) & (values > -90) & (values < 90)).any(axis=0)
    return sea


def _choose_station(
    data: Dataset, array: DataArray, axis: Hashable, name: str, job: Job, by_site: bool
) -> dict[Hashable, int]:
    labels = [
        data[key]
        for key, variable in data.variables.items()
        if variable.ndim == 1
        and variable.dims[0] in set(array.dims) - {axis}
        and label_role(read_heading(str(key))) == "station"
    ]
    if not labels or len(labels[0]) == 1:
        return {}
    label = max(labels, key=lambda label: label.dtype.kind in "SUO")
    names = [
        (n.decode(errors="replace") if isinstance(n, bytes) else str(n)).strip()
        for n in label.to_numpy()
    ]
    if job.settings.station is None:
        raise places.which_station(names, name, by_site)
    return {label.dims[0]: places.station_named(names, name, job)}


def _series(
    point: DataArray, axis: Hashable, name: str, job: Job
) -> Iterator[tuple[Heading, NDArray[np.float64]]]:
    """Reduce what is left beside time: heights, depths, and ERA5's two streams."""
    heading = _heading(point)
    others = [dim for dim in point.dims if dim != axis and point.sizes[dim] > 1]
    point = point.isel({dim: 0 for dim in point.dims if dim != axis and dim not in others})
    kind = key_of(str(others[0])) if len(others) == 1 else ""
    if point.size > MAX_GRID_CELLS:
        raise InputError(f"{name}: `{point.name}` has over {MAX_GRID_CELLS:,} values at one place")
    if not others:
        yield replace(heading, height=_height(point)), point.to_numpy()
    elif kind == "expver":
        yield heading, point.transpose(axis, ...).to_pandas().bfill(axis=1).to_numpy()[:, 0]
    elif kind.startswith("dep"):
        yield heading, _shallowest(point, axis, others[0], name, job)
    elif _height(point.isel({others[0]: 0})) and len(others) == 1:
        for level in range(point.sizes[others[0]]):
            layer = point.isel({others[0]: level})
            yield replace(heading, height=_height(layer)), layer.to_numpy()
    else:
        job.passed_over.append(
            f"{name}: `{point.name}` was not read: it has {point.sizes[others[0]]} values along "
            f"`{others[0]}` at each time; save one of them to a file of its own"
        )


def _height(series: DataArray) -> float | None:
    for key, coordinate in series.coords.items():
        is_level = key_of(str(key)).startswith(("height", "alt", "lev")) or key == "z"
        in_metres = str(coordinate.attrs.get("units", "m" if "height" in str(key) else ""))
        if is_level and coordinate.ndim == 0 and in_metres in ("m", "meter", "meters", "metres"):
            return float(coordinate) if float(coordinate) > 0 else None
    stated = str(series.attrs.get("height", series.attrs.get("sensor_height", "")))
    return read_heading(f"({stated.removesuffix('m').strip()} m)").height


def _shallowest(
    point: DataArray, axis: Hashable, dim: Hashable, name: str, job: Job
) -> NDArray[np.float64]:
    """A buoy's file gives each sensor a level of its own; a model's gives the current many."""
    values = point.transpose(axis, dim).to_numpy()
    order = np.argsort(np.abs(point[dim].to_numpy()))
    filled = [level for level in order if np.isfinite(values[:, level]).any()] or [0]
    if len(filled) > 1 and flagged_name(_heading(point)) is None:
        job.assume(name, f"`{point.name}` was read at the shallowest of {len(filled)} depths")
    return np.asarray(values[:, filled[0]])
