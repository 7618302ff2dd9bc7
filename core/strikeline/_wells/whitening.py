"""Weights that make a tie's residuals independent and of unit size, so that evidence is counted once."""

from dataclasses import dataclass

import numpy as np
from scipy import linalg, signal

from strikeline._base.arrays import Bools, Floats, Ints
from strikeline._wells.sample import TieSample

_WHITE = 0.02  # the share of white noise added: the least that any frequency is distrusted
_BEST_FIT = 0.02  # no model explains a trace better than this share of its rms, even without noise


@dataclass(frozen=True, eq=False)
class Whitener:
    used: Ints  # the samples of the tie
    live: Bools  # (angles, used)
    along_time: Floats  # (used, used)
    across_angles: Floats  # (angles, angles)

    @classmethod
    def of(cls, sample: TieSample, shift_ms: float, synthetic: Floats, period_ms: float) -> "Whitener":
        """From what `synthetic` (angles, samples) leaves: band-limited, and much the same at neighbouring angles."""
        mask = sample.used(shift_ms)
        (used,) = np.nonzero(mask)
        live = sample.live & mask
        counts = np.maximum(live.sum(axis=1), 1)
        residual = np.where(live, sample.angle_traces - synthetic, 0)
        level = np.sum(live * sample.angle_traces**2) / live.sum()
        rms = np.sqrt((residual**2).sum(axis=1) / counts + _BEST_FIT**2 * level)
        unit = residual / rms[:, None]

        lags = max(2, min(round(2 * period_ms / sample.axis.dt_ms), len(used) // 2))
        power = np.abs(np.fft.rfft(unit, 2 * len(mask))) ** 2
        autocorrelation = np.zeros(len(mask))
        autocorrelation[:lags] = np.fft.irfft(power.sum(axis=0))[:lags] / live.sum()
        autocorrelation[:lags] *= signal.windows.parzen(2 * lags - 1)[lags - 1 :]
        autocorrelation[0] = 1 + _WHITE
        in_time = autocorrelation[np.abs(used[:, None] - used)]

        independent = 2 * len(used) * sample.axis.dt_ms / period_ms
        between = unit @ unit.T / np.sqrt(np.outer(counts, counts)) * independent / (independent + 2 * len(rms))
        np.fill_diagonal(between, 1)
        return cls(used, live[:, used], _inverse_root(in_time), _inverse_root(between) / rms)

    def __call__(self, traces: Floats) -> Floats:
        """(..., angles, samples) to (..., angles·used)."""
        return self.across(self.along(traces))

    def along(self, traces: Floats) -> Floats:
        kept = traces[..., self.used] * self.live
        return (kept.reshape(-1, len(self.used)) @ self.along_time.T).reshape(kept.shape)

    def across(self, traces: Floats) -> Floats:
        mixed = self.across_angles @ traces
        return mixed.reshape(*mixed.shape[:-2], mixed.shape[-2] * mixed.shape[-1])


def _inverse_root(covariance: Floats) -> Floats:
    return linalg.lapack.dtrtri(linalg.cholesky(covariance, lower=True), lower=1)[0]
