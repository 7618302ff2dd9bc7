"""Runs with chosen values in them, written without inverting anything."""

from dataclasses import asdict

import numpy as np

from strikeline._inversion.engine import BlockResult
from strikeline._survey.grid import Grid
from strikeline._workflow.store import RUNS, RunWriter, StoredRun, create_run


def turned_grid(shape=(9, 14), rotation=30.0, mirrored=False, sizes=(25.0, 12.5), live=None):
    """Crossline numbers rise towards the azimuth `rotation`, and inline numbers to its right, or to its left."""
    turns = np.radians([rotation + (-90 if mirrored else 90), rotation])
    steps = np.column_stack([np.sin(turns), np.cos(turns)]) * np.array(sizes)[:, None]
    lines = 100 + 2 * np.arange(shape[0]), 500 + np.arange(shape[1])
    return Grid(*lines, np.ones(shape, bool) if live is None else live, np.array([431_000.0, 6_478_000.0]), steps)


def begin_run(out, name, grid, structure, layout, time, *, method="sectored", block_shape=(4, 5), job=None):
    about = {
        "job": job or {},
        "job_folder": str(out.parent),
        "time": asdict(time),
        "block_shape": block_shape,
        "summary": {"method": method, "job": "job.toml", "warnings": []},
    }
    create_run(out / RUNS / name, grid, structure, layout, np.full((len(layout), 3), 10.0), about)
    return RunWriter(out / RUNS / name)


def fill(writer, volumes, maps, synthetic=0.0, blocks=slice(None)):
    """Volumes, maps and the synthetic broadcast to their shapes over the whole grid."""

    def cut(values, block, *tail):
        whole = np.broadcast_to(values, (*writer.grid.shape, *tail))[block.slices].astype(np.float32)
        whole[~writer.grid.live[block.slices]] = np.nan
        return whole

    for block in writer.blocks[blocks]:
        result = BlockResult(
            {name: cut(values, block, writer.time.samples) for name, values in volumes.items()},
            {name: cut(values, block, len(writer.zones)) for name, values in maps.items()},
            cut(synthetic, block, len(writer.layout), writer.time.samples),
        )
        writer.store(block, result, [])
    return StoredRun(writer.path)
