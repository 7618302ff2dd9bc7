"""The regularisation, and the whole energy of a trial. Energies are minus log-probabilities, so that T = 1 is noise."""

import math
from typing import Any

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._base.jit import inline
from strikeline._inversion.annealing.chain import (
    CRACK_DAMPING,
    CRACK_FEATURES,
    CRACK_LATERAL,
    CRACK_VERTICAL,
    FRACTURED,
    HOST_DAMPING,
    HOST_FEATURES,
    HOST_LATERAL,
    INITIAL,
    LIKENESS,
    SHIFT_DAMPING,
    Chain,
    loop,
)
from strikeline._inversion.annealing.misfit import misfit_change
from strikeline._inversion.annealing.rocks import properties, settle

_ONE, _NONE = np.float32(1), np.float32(0)


@inline
def _distance(row: Floats, other: Floats, likeness: Any, column: int, count: int) -> Any:
    total = np.float32(0)
    for p in range(count):
        gap = row[column + p] - likeness * other[column + p]
        total += gap * gap
    return total


@inline
def _pull(c: Chain, row: Floats) -> Any:
    """Σ w·(m − initial)², with each property in units of the starting model's moduli."""
    now = properties(row, c.rules.compliances)
    shear = row[INITIAL + 1]
    modulus = row[INITIAL] + 2 * shear
    normal, tangential = (modulus, shear) if c.rules.compliances else (1.0, 1.0)
    total = c.pull[0] * ((now[0] - row[INITIAL]) / modulus) ** 2
    total += c.pull[1] * (now[1] / shear - 1) ** 2 + c.pull[2] * (now[2] / row[INITIAL + 2] - 1) ** 2
    cracks = c.pull[3] * ((now[3] - row[INITIAL + 3]) * normal) ** 2
    cracks += c.pull[4] * ((now[4] - row[INITIAL + 4]) * tangential) ** 2
    if c.pull[5] > 0:
        cracks += c.pull[5] * math.sin(now[5] - row[INITIAL + 5]) ** 2
    return total, cracks


@loop
def penalties(c: Chain, b: int, rows: Floats, first: int, end: int) -> tuple[float, float, float]:
    """The vertical, lateral and damping terms that hold the layers `first:end`, were they `rows` in bin `b`."""
    vertical = lateral = damping = 0.0
    for k in range(first, min(end + 1, c.span[b, 1])):
        stiffness, row = c.stiffness[k], rows[k]
        if k > c.span[b, 0]:
            vertical += stiffness[HOST_DAMPING] * _distance(row, rows[k - 1], stiffness[LIKENESS], HOST_FEATURES, 3)
            if stiffness[CRACK_VERTICAL] > 0:
                vertical += stiffness[CRACK_VERTICAL] * _distance(row, rows[k - 1], _ONE, CRACK_FEATURES, 6)
        else:
            marginal = stiffness[HOST_DAMPING] * (1 - stiffness[LIKENESS] ** 2)
            vertical += marginal * _distance(row, row, _NONE, HOST_FEATURES, 3)
        if k == end:
            break
        fractured = stiffness[FRACTURED] > 0
        if fractured:
            damping += stiffness[CRACK_DAMPING] * _distance(row, row, _NONE, CRACK_FEATURES, 6)
        if c.rules.pulled:
            host, cracks = _pull(c, row)
            damping += host + stiffness[FRACTURED] * cracks
        for side in range(4 if c.rules.lateral > 0 else 0):
            n = c.neighbours[b, side]
            if c.span[n, 0] <= k < c.span[n, 1]:
                tie = stiffness[HOST_LATERAL] * _distance(row, c.rows[n, k], _ONE, HOST_FEATURES, 3)
                if fractured:
                    tie += stiffness[CRACK_LATERAL] * _distance(row, c.rows[n, k], _ONE, CRACK_FEATURES, 6)
                lateral += c.bonds[b, side] * tie
    return vertical / 2, c.rules.lateral * lateral / 2, damping / 2


@inline
def shift_penalty(c: Chain, b: int, i: int, tick: int) -> float:
    """An interface is held to its nominal time, and to the shifts of its neighbours."""
    shift = tick - c.ticks[b, i, 1]
    total = float(shift * shift)
    for side in range(4):
        other = c.ticks[c.neighbours[b, side], i]
        total += c.rules.lateral * c.bonds[b, side] * (shift - other[0] + other[1]) ** 2
    return c.stiffness[i, SHIFT_DAMPING] * total / 2


@inline
def begin_trial(c: Chain, b: int, first: int, end: int) -> None:
    """Copy the layers `first:end`, and the two that touch them, to be changed."""
    for k in range(max(first - 1, 0), min(end + 1, len(c.trial))):
        row, trial = c.rows[b, k], c.trial[k]
        for column in range(len(trial)):
            trial[column] = row[column]


@loop
def energy_change(c: Chain, b: int, first: int, end: int) -> float:
    """Settle the trial rows `first:end`, and give what they would add to the energy."""
    for k in range(first, end):
        settle(c, c.trial[k], c.stiffness[k, FRACTURED] > 0)
    after, before = penalties(c, b, c.trial, first, end), penalties(c, b, c.rows[b], first, end)
    return misfit_change(c, b, first, end) + (after[0] - before[0]) + (after[1] - before[1]) + (after[2] - before[2])
