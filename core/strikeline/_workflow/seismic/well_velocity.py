"""Interval velocity against time at a well, from the datum down."""

from pathlib import Path

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._base.errors import InputError
from strikeline._base.notes import Notes
from strikeline._formats.checkshot import read_checkshot
from strikeline._job.schema import Job
from strikeline._job.section import resolve_path
from strikeline._job.tables import as_table
from strikeline._workflow.boreholes import _shot_depths, load_boreholes


def well_velocities(name: str, job: Job, folder: Path, times: Floats, notes: Notes) -> Floats:
    """m/s at these even times: the calibrated sonic log, and the checkshots above and below it."""
    holes = {hole.name: hole for hole in load_boreholes(job, folder, Notes())}
    if name not in holes:
        raise InputError(f"`seismic.velocity.well` is {name!r}, and the job's wells are: {', '.join(holes) or 'none'}.")
    hole = holes[name]
    twt, depths = hole.untied_times, hole.path.tvd_at(hole.logs.md)
    if hole.settings.checkshot:
        options = as_table(hole.settings.checkshot)
        shots = read_checkshot(resolve_path(folder, options.path), options, name)
        beyond = (shots.twt_ms < twt[0] - times[1]) | (shots.twt_ms > twt[-1] + times[1])
        twt, depths = (
            np.append(twt, shots.twt_ms[beyond]),
            np.append(depths, _shot_depths(shots, hole.path, hole.kb)[beyond]),
        )
        twt, depths = np.sort(twt), depths[np.argsort(twt)]
    if twt[0] > times[1]:
        if twt[0] > 0.3 * twt[-1]:
            notes.assume(f"Well {name} gives angles with one mean velocity from the datum down to {twt[0]:.0f} ms")
        twt, depths = np.append(0, twt), np.append(hole.kb - job.tie.datum, depths)
    inside = times[(times >= twt[0]) & (times <= twt[-1])]
    return np.interp(times, inside, 2000 * np.gradient(np.interp(inside, twt, depths), inside))
