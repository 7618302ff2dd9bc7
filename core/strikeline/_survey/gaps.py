"""Filling dead and muted samples from a bin's other stacks, so that a gap never reads as zero amplitude."""

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._survey.stacks import Gathers, StackLayout

_NUGGET = 0.01  # noise variance, against a signal of 1


def fill_gaps(gathers: Gathers, layout: StackLayout) -> tuple[Floats, Floats]:
    """Finite data (filled in place), and each trace's weight: its fold times the share of it that is live."""
    data = np.ascontiguousarray(gathers.data)
    weight = gathers.fold.astype(np.float32)
    traces, weights = data.reshape(-1, *data.shape[2:]), weight.reshape(-1, len(layout))
    covariance = _covariance(layout)
    for n in np.flatnonzero(np.isnan(traces.sum(axis=(1, 2)))):
        gather = traces[n]
        missing = np.isnan(gather)
        weights[n] *= 1 - missing.mean(axis=1)
        gather[missing] = 0
        changes = np.flatnonzero((missing[:, 1:] != missing[:, :-1]).any(axis=0)) + 1
        for first, stop in zip([0, *changes], [*changes, gather.shape[1]], strict=True):
            gap = missing[:, first]
            if gap.any() and not gap.all():
                to_live = covariance[:, ~gap]
                gather[gap, first:stop] = np.linalg.solve(to_live[~gap], to_live[gap].T).T @ gather[~gap, first:stop]
    return data, weight


def _covariance(layout: StackLayout) -> Floats:
    """Kriging across stacks: amplitude is smooth in angle, a little particular to each range, and follows cos 2ω."""
    gradient = np.sin(np.radians(layout.angles)) ** 2
    turn = np.radians(layout.azimuths[:, None] - layout.azimuths)
    same_range = layout.angle_index[:, None] == layout.angle_index
    azimuthal = np.outer(gradient, gradient) * (4 + np.cos(2 * turn))
    return 1 + azimuthal + 0.05 * same_range + _NUGGET * np.eye(len(layout))
