"""The data misfit, kept at the interfaces so that no move convolves a trace.

With the residual correlated with the wavelet (`leftover`) and the wavelet's autocorrelation (`overlap`), a change δ of
the coefficients changes the misfit by −Σ δi·leftover(i) + ½ Σ δi·δj·overlap(ti − tj), exactly.
"""

from typing import Any

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._base.jit import inline
from strikeline._inversion.annealing.chain import FRACTURED, TICKS, Chain, loop
from strikeline._inversion.annealing.rocks import layer_in, settle
from strikeline._reflectivity.hti_kernel import HALF, interface_coefficients
from strikeline._reflectivity.linear_kernel import linear_coefficients


@inline
def touched(c: Chain, b: int, first: int, end: int) -> tuple[int, int]:
    """The range of the interfaces of the layers `first:end`."""
    return max(first, c.span[b, 0] + 1), min(end + 1, c.span[b, 1])


@inline
def _reflect(c: Chain, rows: Floats, k: int, out: Floats) -> None:
    if c.rules.exact:
        interface_coefficients(layer_in(rows[k - 1]), layer_in(rows[k]), c.rays, out, False)
    else:
        linear_coefficients(layer_in(rows[k - 1]), layer_in(rows[k]), c.rays, out)


@inline
def _discount_common(c: Chain, b: int, values: Floats) -> None:
    """Shrink the mean over azimuth of each angle range, which errors of wavelets and layering all share."""
    sums = c.change[-1]
    for s in range(len(values)):
        sums[s] = 0
    for s in range(len(values)):
        sums[c.ranges[s]] += c.weight[b, 1, s] * values[s]
    for s in range(len(values)):
        values[s] -= sums[c.ranges[s]]


@inline
def _subtract_echo(c: Chain, b: int, values: Floats, tick: int, sign: Any) -> None:
    """Take a reflector of `values` at `tick` out of the leftover of every interface that it reaches."""
    for j in range(c.span[b, 0] + 1, c.span[b, 1]):
        lag = abs(c.ticks[b, j, 0] - tick)
        if lag < len(c.overlap):
            leftover, overlap = c.leftover[b, j], c.overlap[lag]
            for s in range(len(values)):
                leftover[s] -= sign * overlap[s] * values[s]


@inline
def _read_matched(c: Chain, b: int, tick: int, out: Floats) -> None:
    for s in range(len(out)):
        out[s] = 0
    for tap in range(c.sinc.shape[1]):
        share, sample = c.sinc[tick % TICKS, tap], c.matched[b, tick // TICKS + tap]
        for s in range(len(out)):
            out[s] += share * sample[s]


@loop
def misfit_change(c: Chain, b: int, first: int, end: int) -> float:
    """What the trial rows `first:end` would add to the misfit. Leaves their change of the coefficients in `change`."""
    top, bottom = touched(c, b, first, end)
    weight, total = c.weight[b, 0], 0.0
    for i in range(top, bottom):
        change, present, leftover, own = c.change[i], c.coefficients[b, i], c.leftover[b, i], c.overlap[0]
        _reflect(c, c.trial, i, change)
        _discount_common(c, b, change)
        part = np.float32(0)
        for s in range(len(change)):
            change[s] -= present[s]
            part += weight[s] * change[s] * (HALF * change[s] * own[s] - leftover[s])
        for j in range(i - 1, top - 1, -1):
            lag = c.ticks[b, i, 0] - c.ticks[b, j, 0]
            if lag >= len(c.overlap):
                break
            other, overlap = c.change[j], c.overlap[lag]
            for s in range(len(change)):
                part += weight[s] * change[s] * other[s] * overlap[s]
        total += part
    return total


@loop
def accept(c: Chain, b: int, first: int, end: int) -> None:
    """Make the trial that `misfit_change` last judged the bin's state."""
    for k in range(first, end):
        for column in range(c.trial.shape[1]):
            c.rows[b, k, column] = c.trial[k, column]
    top, bottom = touched(c, b, first, end)
    for i in range(top, bottom):
        change, present = c.change[i], c.coefficients[b, i]
        for s in range(len(change)):
            present[s] += change[s]
        _subtract_echo(c, b, change, c.ticks[b, i, 0], np.float32(1))


@loop
def shift_change(c: Chain, b: int, i: int, tick: int) -> float:
    """What moving interface `i` to `tick` would add to the misfit. Leaves the leftover there in `change`."""
    there, own = c.change[i], c.coefficients[b, i]
    _read_matched(c, b, tick, there)
    for j in range(c.span[b, 0] + 1, c.span[b, 1]):
        lag = 0 if j == i else abs(c.ticks[b, j, 0] - tick)
        if lag < len(c.overlap):
            other, overlap = c.coefficients[b, j], c.overlap[lag]
            for s in range(len(there)):
                there[s] -= overlap[s] * other[s]
    total, weight, here = np.float32(0), c.weight[b, 0], c.leftover[b, i]
    for s in range(len(there)):
        total += weight[s] * own[s] * (here[s] - there[s])
    return float(total)


@loop
def accept_shift(c: Chain, b: int, i: int, tick: int) -> None:
    for sign, time in ((np.float32(-1), np.int64(c.ticks[b, i, 0])), (np.float32(1), tick)):
        _subtract_echo(c, b, c.coefficients[b, i], time, sign)
    c.ticks[b, i, 0] = tick
    for s in range(c.change.shape[1]):
        c.leftover[b, i, s] = c.change[i, s]


@loop
def reflect_bins(c: Chain, start: int, stop: int, out: Floats) -> None:
    """Settle the bins `start:stop`, and put their true coefficients in `out` (those bins, layers, stacks)."""
    for b in range(start, stop):
        for k in range(c.rows.shape[1]):
            settle(c, c.rows[b, k], c.stiffness[k, FRACTURED] > 0)
        for i in range(c.span[b, 0] + 1, c.span[b, 1]):
            _reflect(c, c.rows[b], i, out[b - start, i])


@loop
def load_bins(c: Chain, start: int, stop: int) -> None:
    """Work out the leftover afresh, once `matched` and the true `coefficients` of these bins are in place."""
    for b in range(start, stop):
        top, bottom = c.span[b, 0] + 1, c.span[b, 1]
        for i in range(top, bottom):
            _discount_common(c, b, c.coefficients[b, i])
            _read_matched(c, b, c.ticks[b, i, 0], c.leftover[b, i])
        for i in range(top, bottom):
            _subtract_echo(c, b, c.coefficients[b, i], c.ticks[b, i, 0], np.float32(1))
