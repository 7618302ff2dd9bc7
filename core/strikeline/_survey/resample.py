"""Band-limited interpolation of traces."""

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._base.jit import kernel

REACH = 6  # samples on each side that an interpolated value depends on
_PHASES = 512


def _sinc_table() -> Floats:
    """(phases + 1, taps): a Kaiser-windowed sinc, good to 0.2% up to 70% of the Nyquist frequency."""
    distance = np.arange(1 - REACH, REACH + 1) - np.linspace(0, 1, _PHASES + 1)[:, None]
    table = np.sinc(distance) * np.i0(5.7 * np.sqrt(np.maximum(1 - (distance / REACH) ** 2, 0)))
    return (table / table.sum(axis=1, keepdims=True)).astype(np.float32)


_TABLE = _sinc_table()


def resample(traces: Floats, positions: Floats) -> Floats:
    """(..., n) float32: traces (..., samples) at fractional sample numbers (..., n).

    NaN where the nearest sample is NaN or lies off the trace.
    """
    flat = np.ascontiguousarray(traces, np.float32).reshape(-1, traces.shape[-1])
    places = np.ascontiguousarray(positions, np.float32).reshape(len(flat), positions.shape[-1])
    result = np.full(places.shape, np.nan, np.float32)
    _resample(flat, np.isfinite(flat), places, _TABLE, result)
    return result.reshape(positions.shape)


@kernel
def _resample(traces: Floats, known: Floats, positions: Floats, table: Floats, result: Floats) -> None:
    samples = traces.shape[1]
    padded = np.zeros(samples + 2 * REACH + 2, np.float32)
    for k in range(len(traces)):
        for t in range(samples):
            padded[t + REACH + 1] = traces[k, t] if known[k, t] else 0
        for t in range(REACH + 1):
            padded[t], padded[samples + REACH + 1 + t] = padded[REACH + 1], padded[samples + REACH]
        for t in range(positions.shape[1]):
            place = positions[k, t] + 1.0
            if 0.5 <= place < samples + 0.5 and known[k, int(place - 0.5)]:
                first = np.uint64(place)
                phase = np.uint64((place - first) * _PHASES + 0.5)
                total = np.float32(0)
                for tap in range(2 * REACH):
                    total += table[phase, tap] * padded[first + np.uint64(tap + 1)]
                result[k, t] = total
