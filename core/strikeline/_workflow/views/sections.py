"""Volumes, seismic data and horizons along a traverse."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._inversion.events import mean_of_known
from strikeline._survey.grid import Grid
from strikeline._survey.map_geometry import at_bins, same_bins
from strikeline._survey.stacks import SeismicSource
from strikeline._survey.structure import Structure
from strikeline._survey.time_axis import TimeAxis
from strikeline._survey.traverse import Traverse
from strikeline._workflow.store import StoredRun
from strikeline._workflow.views.layers import Layer, read_layer
from strikeline._workflow.views.volumes import volume_of, volume_sample


def section_layer(run: StoredRun, name: str, traverse: Traverse, time: TimeAxis | None = None) -> Layer:
    """(traces, samples), at the run's own times or at others. NaN wherever the run has no result."""
    bins = same_bins(traverse.grid, traverse.i, traverse.j, run.grid)

    def read(each: str) -> Floats:
        return on_times(volume_of(run, each).at(*bins), run.time, time or run.time)

    return read_layer(name, run.volume_names, read, partial(volume_sample, run))


def on_times(traces: Floats, time: TimeAxis, wanted: TimeAxis) -> Floats:
    """The nearest samples of `traces` (..., samples), and NaN beyond their ends."""
    if wanted == time:
        return traces
    nearest = np.rint((wanted.times - time.start_ms) / time.dt_ms).astype(int)
    return np.where((nearest >= 0) & (nearest < time.samples), traces.take(nearest, axis=-1, mode="clip"), np.nan)


def stacked_section(source: SeismicSource, traverse: Traverse, time: TimeAxis, stacks: Sequence[int]) -> Floats:
    """(traces, samples): the mean of some stacks, without their gaps."""
    section = np.full((len(traverse.i), time.samples), np.nan, np.float32)
    for numbers, region in traverse.pieces():
        stacked = mean_of_known(source.read(region, time, stacks).data, axis=2)
        section[numbers] = stacked[traverse.i[numbers] - region.i0, traverse.j[numbers] - region.j0]
    return section


def horizons_along(structure: Structure, grid: Grid, traverse: Traverse) -> dict[str, Floats]:
    """(traces,) ms for each horizon of a structure on `grid`; NaN at dead bins."""
    i, j = same_bins(traverse.grid, traverse.i, traverse.j, grid)
    times = at_bins(structure.times, np.where(grid.live[i, j], i, -1), j)
    return dict(zip(structure.names, times.T, strict=True))
