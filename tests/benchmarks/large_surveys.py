"""Large surveys, made quickly by mirroring a small one again and again."""

from dataclasses import replace

import numpy as np

from strikeline._formats.segy.writer import write_volume
from strikeline._survey.structure import Structure
from tests.surveys import TINY, survey_in

SMALL = replace(TINY, shape=(24, 28), ragged=False, margin_ms=160.0)


def tiled(values, shape):
    more = [(0, max(0, side - have)) for side, have in zip(shape, values.shape, strict=False)]
    return np.pad(values, more + [(0, 0)] * (values.ndim - 2), "reflect")[: shape[0], : shape[1]]


def large_survey(folder, shape, recipe=SMALL):
    """Writes the files. Returns the small survey, whose job is now the large one's, and the grid and horizons."""
    on_disk = survey_in(folder, recipe)
    small = on_disk.survey
    inlines, crosslines = small.grid.inlines[0] + np.arange(shape[0]), small.grid.crosslines[0] + np.arange(shape[1])
    grid = replace(small.grid, inlines=inlines, crosslines=crosslines, live=np.ones(shape, bool))
    for k, (angle, azimuth) in enumerate(zip(small.layout.angles, small.layout.azimuths, strict=True)):
        path = folder / "seismic" / f"az{azimuth:03g}_ang{angle:02g}.sgy"
        write_volume(path, grid, small.time, [tiled(small.data[:, :, k], shape)], [])
    horizons = small.earth.structure
    structure = Structure(horizons.names, tiled(horizons.times, shape), horizons.zones)
    numbers = [each.ravel() for each in np.meshgrid(inlines, crosslines, indexing="ij")]
    for k, name in enumerate(structure.names):
        np.savetxt(
            folder / "horizons" / f"{name}.txt", np.column_stack([*numbers, structure.times[..., k].ravel()]), "%g"
        )
    return on_disk, grid, structure
