"""Cutting a survey into blocks, reading one, and inverting it to what the store keeps."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from strikeline._base.arrays import Bools, Floats
from strikeline._base.azimuth import strike_of, wrap
from strikeline._inversion.background import BackgroundModel
from strikeline._inversion.engine import Block, BlockResult, Engine, Observer
from strikeline._survey.gaps import fill_gaps
from strikeline._survey.grid import Grid, Region
from strikeline._survey.stacks import SeismicSource
from strikeline._survey.structure import Structure
from strikeline._survey.time_axis import TimeAxis

_ELASTIC = ("p_impedance", "s_impedance", "density", "vpvs")
_PATCH_SIDE = 20
_PATCH_SAMPLES = 8e6  # in all patches together


def block_shape(area: Region, most: int) -> tuple[int, int]:
    """Even blocks of at most `most` bins a side. They depend on nothing else, so neither do results."""
    rows, columns = (math.ceil(side / math.ceil(side / most)) for side in area.shape)
    return rows, columns


def sample_regions(grid: Grid, samples_per_bin: int) -> list[Region]:
    """A few well-filled patches, spread over the survey, from which to take defaults."""
    side = int(np.clip(math.sqrt(_PATCH_SAMPLES / samples_per_bin / 5), 8, _PATCH_SIDE))
    tiles = grid.region.tiles(*block_shape(grid.region, side))
    filled = np.array([grid.live[tile.slices].sum() for tile in tiles])
    tiles = [tile for tile, count in zip(tiles, filled, strict=True) if count >= filled.max() / 3]
    count = max(3, min(_PATCH_SAMPLES // samples_per_bin, 2400) // filled.max())
    centres = np.array([(tile.i0, tile.j0) for tile in tiles], float)
    # Each next patch is the one farthest from those chosen, starting at the middle.
    chosen = [int(np.linalg.norm(centres - centres.mean(axis=0), axis=1).argmin())]
    while len(chosen) < min(count, len(tiles)):
        chosen.append(int(np.linalg.norm(centres[:, None] - centres[chosen], axis=2).min(axis=1).argmax()))
    return [tiles[index] for index in sorted(chosen)]


@dataclass(frozen=True, eq=False)
class BlockReader:
    """All that is needed to read any block. It travels to a cluster's workers."""

    source: SeismicSource
    time: TimeAxis
    structure: Structure
    links: Bools
    background: BackgroundModel
    prior_axis: Floats | None
    seed: int

    def read(self, core: Region, region: Region, monitor: tuple[int, int] | None = None) -> Block:
        data, weight = fill_gaps(self.source.read(region, self.time), self.source.layout)
        structure = self.structure.cropped(region)
        return Block(
            region,
            core,
            data,
            weight,
            self.background.at(region, structure.times, self.time),
            structure,
            self.links[region.slices].astype(np.float32),
            int(np.random.SeedSequence([self.seed, core.i0, core.j0]).generate_state(1)[0]),
            (monitor[0] - region.i0, monitor[1] - region.j0) if monitor and core.contains(*monitor) else None,
            None if self.prior_axis is None else self.prior_axis[region.slices],
        )


@dataclass(frozen=True, eq=False)
class BlockTask:
    """The work of one run, for any of its blocks."""

    reader: BlockReader
    engine: Engine
    monitor: tuple[int, int] | None
    check_maps: Callable[[Block], dict[str, Floats]] | None = None

    def __call__(self, core: Region, observer: Observer) -> BlockResult | None:
        """The result over `core`, NaN at dead bins; None if all of them are."""
        region = core.grown(self.engine.halo, self.reader.source.grid.region)
        block = self.reader.read(core, region, self.monitor)
        if not block.live[core.within(region)].any():
            return None
        observer.progress(0.0)
        checks = self.check_maps(block) if self.check_maps else {}
        result = self.engine.invert(block, observer)
        return completed(replace(result, maps=result.maps | checks), block, self.reader.time)


def completed(result: BlockResult, block: Block, time: TimeAxis) -> BlockResult:
    """Drop the halo, and add what follows from any engine's result: misfit, zone averages and strike."""
    inner = block.core.within(block.region)
    volumes = {name: volume[inner].astype(np.float32) for name, volume in result.volumes.items()}
    maps = {name: values[inner].astype(np.float32) for name, values in result.maps.items()}
    synthetic, data, live = result.synthetic[inner], block.data[inner], block.live[inner]

    shares = block.weight[inner] / np.maximum(block.weight[inner].sum(axis=-1, keepdims=True), 1e-30)
    residual = data - synthetic
    residual_power, data_power = (
        np.einsum("ijs,ijst,ijst->ijt", shares, traces, traces) for traces in (residual, data)
    )
    volumes.setdefault("residual", np.sqrt(residual_power))

    structure = block.structure.cropped(block.core.relative_to(block.region))
    average = _ZoneAverage(structure.zone_fractions(time), structure, time)
    smooth_average = _ZoneAverage(structure.zone_integrals(time), structure, time)
    maps |= {name: smooth_average(volumes[name]) for name in _ELASTIC if name not in maps}
    maps.setdefault("misfit", np.sqrt(average(residual_power) / np.maximum(average(data_power), 1e-30)))
    maps |= {name: average(volume) for name, volume in volumes.items() if name not in maps and "azimuth" not in name}
    for attributes in (volumes, maps):
        for name in [name for name in attributes if name.endswith("axis_azimuth")]:
            attributes[name] = wrap(attributes[name])
            attributes[name.replace("axis_azimuth", "strike")] = strike_of(attributes[name])
        for values in attributes.values():
            values[~live] = np.nan
    return BlockResult(volumes, maps, synthetic)


class _ZoneAverage:
    def __init__(self, fractions: Floats, structure: Structure, time: TimeAxis) -> None:
        # Where a zone pinches out or leaves the window, the sample nearest its top stands for it.
        i, j, zone = np.nonzero(fractions.sum(axis=-1) < 0.05)
        tops = structure.times[i, j, np.array([z.top for z in structure.zones], int)[zone]]
        fractions[i, j, zone, np.rint((tops - time.start_ms) / time.dt_ms).astype(int).clip(0, time.samples - 1)] = 1
        self._shares = fractions / fractions.sum(axis=-1, keepdims=True)

    def __call__(self, volume: Floats) -> Floats:
        return np.einsum("ijzt,ijt->ijz", self._shares, volume)
