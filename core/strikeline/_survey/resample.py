"""Band-limited interpolation of traces."""

import numpy as np

from strikeline._base.arrays import Bools, Floats, Ints
from strikeline._base.jit import inline, kernel

REACH = 8  # samples on each side that an interpolated value depends on
_PHASES = 512


def _sinc_table() -> Floats:
    """(phases, taps): a Kaiser-windowed sinc, good to 0.2% up to 75% of the Nyquist frequency."""
    distance = np.arange(1 - REACH, REACH + 1) - np.arange(_PHASES)[:, None] / _PHASES
    table = np.sinc(distance) * np.i0(5.7 * np.sqrt(np.maximum(1 - (distance / REACH) ** 2, 0)))
    return (table / table.sum(axis=1, keepdims=True)).astype(np.float32)


_TABLE = _sinc_table()


def resample(traces: Floats, positions: Floats) -> Floats:
    """(..., n) float32: traces (..., samples) at fractional sample numbers (..., n).

    NaN where the nearest sample is NaN or lies off the trace.
    """
    steps = np.arange(positions.shape[-1])
    return warp(traces, 0, positions - steps, np.ones(positions.shape), steps)


def warp(traces: Floats, first: int, shifts: Floats, gains: Floats, places: Floats) -> Floats:
    """(..., n) float32: gain × the trace at sample number `first` + k + shift, for k below n. NaN as in `resample`.

    `shifts` and `gains` (..., nodes) are linear between nodes; `places` (n,) are the results' fractional node numbers.
    """
    flat, shifts, gains = (
        np.ascontiguousarray(values, np.float32).reshape(-1, values.shape[-1]) for values in (traces, shifts, gains)
    )
    nodes = np.array([np.floor(places), np.ceil(places)], np.uint64)
    result = np.full((len(flat), len(places)), np.nan, np.float32)
    padded = np.zeros(flat.shape[1] + 2 * REACH + 2, np.float32)
    _warp(flat, np.isfinite(flat), first, shifts, gains, nodes, (places % 1).astype(np.float32), _TABLE, padded, result)
    return result.reshape(*traces.shape[:-1], len(places))


@inline
def _pad(trace: Floats, known: Bools, padded: Floats) -> None:
    samples = len(trace)
    for t in range(np.uint64(samples)):
        padded[t + np.uint64(REACH + 1)] = trace[t] if known[t] else np.float32(0)
    for t in range(REACH + 1):
        padded[t], padded[samples + REACH + 1 + t] = padded[REACH + 1], padded[samples + REACH]


@kernel
def _warp(
    traces: Floats,
    known: Bools,
    first: int,
    shifts: Floats,
    gains: Floats,
    nodes: Ints,
    shares: Floats,
    table: Floats,
    padded: Floats,
    result: Floats,
) -> None:
    for k in range(len(traces)):
        _pad(traces[k], known[k], padded)
        for t in range(len(shares)):
            low, high, share = nodes[0, t], nodes[1, t], shares[t]
            # In whole phases, so that a sample's value does not hang on where the array begins.
            shift = np.int64(np.floor((shifts[k, low] + share * (shifts[k, high] - shifts[k, low])) * _PHASES + 0.5))
            place = (first + t + 1) * _PHASES + shift
            nearest = (place - _PHASES // 2) // _PHASES
            if 0 <= nearest < traces.shape[1] and known[k, np.uint64(nearest)]:
                start, phase = np.uint64(place // _PHASES + 1), np.uint64(place % _PHASES)
                total = np.float32(0)
                for tap in range(np.uint64(2 * REACH)):
                    total += table[phase, tap] * padded[start + tap]
                result[k, t] = total * (gains[k, low] + share * (gains[k, high] - gains[k, low]))
