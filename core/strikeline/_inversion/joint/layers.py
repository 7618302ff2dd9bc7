"""Zones cut into intervals that never overlap, and those into layers that follow the horizons."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._survey.structure import Zone
from strikeline._survey.time_axis import TimeAxis

MOST_LAYERS = 8


@dataclass(frozen=True)
class Interval:
    """Rock with one axis and one fluid at each bin. It is a whole zone, unless zones overlap."""

    top: int  # indices of its horizons
    base: int
    layers: int
    first: int  # the index of its top among the interfaces; touching intervals share one

    @property
    def interfaces(self) -> slice:
        return slice(self.first, self.first + self.layers + 1)

    def lies_in(self, zone: Zone) -> bool:
        return zone.top <= self.top and self.base <= zone.base

    def thickness(self, horizons: Floats) -> Floats:
        return horizons[..., self.base] - horizons[..., self.top]


def cut_intervals(zones: Sequence[Zone], horizons: Floats, layer_ms: float) -> tuple[Interval, ...]:
    """Intervals from the top down, in layers of about `layer_ms` where the horizons are typical (h,)."""
    intervals: list[Interval] = []
    for top, base in pairwise(sorted({horizon for zone in zones for horizon in (zone.top, zone.base)})):
        layers = int(np.clip(round((horizons[base] - horizons[top]) / layer_ms), 1, MOST_LAYERS))
        first = intervals[-1].interfaces.stop - (intervals[-1].base == top) if intervals else 0
        interval = Interval(top, base, layers, first)
        if any(interval.lies_in(zone) for zone in zones):
            intervals.append(interval)
    return tuple(intervals)


@dataclass(frozen=True, eq=False)
class Layering:
    """The interfaces under each bin of a block."""

    intervals: tuple[Interval, ...]
    horizons: Floats  # (ni, nj, horizons) ms
    layer_ms: float

    @cached_property
    def times(self) -> Floats:
        """(ni, nj, interfaces) ms."""
        times = np.empty((*self.horizons.shape[:2], self.intervals[-1].interfaces.stop))
        for interval in self.intervals:
            top, base = self.horizons[..., interval.top], self.horizons[..., interval.base]
            times[..., interval.interfaces] = np.linspace(top, base, interval.layers + 1, axis=-1)
        return times

    def sides(self, volumes: Floats, time: TimeAxis) -> Floats:
        """(ni, nj, interfaces, 2, m): `volumes` (ni, nj, m, samples) just above and just below each interface.

        Half a layer away, a band-limited step has reached about its full height.
        """
        gaps = np.minimum(np.diff(self.times, prepend=-np.inf, append=np.inf), self.layer_ms) / 2
        wanted = np.stack([self.times - gaps[..., :-1], self.times + gaps[..., 1:]], axis=-1)
        place = np.clip((wanted - time.start_ms) / time.dt_ms, 0, time.samples - 1).reshape(*wanted.shape[:2], 1, -1)
        before = place.astype(int)
        low, high = (np.take_along_axis(volumes, k, -1) for k in (before, np.minimum(before + 1, time.samples - 1)))
        values = low + (place - before).astype(np.float32) * (high - low)
        return values.swapaxes(-1, -2).reshape(*wanted.shape, -1)

    def fractions(self, interval: Interval, time: TimeAxis) -> Floats:
        """(ni, nj, layers, samples): how much of each sample lies in each of the interval's layers."""
        edges = (self.times[..., interval.interfaces, None] - time.start_ms) / time.dt_ms + 0.5
        return np.diff(np.clip(edges.astype(np.float32) - np.arange(time.samples, dtype=np.float32), 0, 1), axis=-2)
