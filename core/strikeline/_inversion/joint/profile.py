"""How strength varies down through an interval, as cosines whose sizes are pooled over a neighbourhood."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._inversion.joint.matched import signature_of
from strikeline._survey.lateral import Smoother

_SPREADS = np.array([0.02, 0.05, 0.1, 0.2, 0.4, 0.8])
_SHAPE_ERROR = 0.06  # of a reflection's waveform, from the wavelet, the horizons and thin beds; relative


def cosines(layers: int) -> Floats:
    """(layers, layers): the constant, then ever finer variations, each with its prior's relative size."""
    order = np.arange(layers)[:, None]
    return np.cos(np.pi * order * (np.arange(layers) + 0.5) / layers) / np.sqrt(np.maximum(order, 1))


@dataclass(frozen=True, eq=False)
class ProfileEvidence:
    """Normal equations for the cosines' coefficients, as changes to a uniform interval of unit strength."""

    normal: Floats  # (..., layers, layers)
    right: Floats  # (..., layers)

    @classmethod
    def of(cls, overlap: Floats, power: Floats, correlation: Floats) -> "ProfileEvidence":
        """From the interfaces' `overlap` (ni, nj, ranges, n, n), the signal's χ² in a lone reflection (ni, nj,
        ranges), and the residual's `correlation` with that signal at each interface (ni, nj, n)."""
        signatures = signature_of(cosines(overlap.shape[-1] - 1))
        return cls(signatures @ np.einsum("ija,ijamn->ijmn", power, overlap) @ signatures.T, correlation @ signatures.T)

    def total(self) -> "ProfileEvidence":
        return ProfileEvidence(self.normal.sum(axis=(0, 1)), self.right.sum(axis=(0, 1)))

    def pooled(self, pool: Smoother) -> "ProfileEvidence":
        count = pool.neighbours()[..., None]
        return ProfileEvidence(pool(self.normal) * count[..., None], pool(self.right) * count)

    def _posterior(self, spread: float) -> tuple[Floats, Floats, Floats]:
        """The coefficients' mean and covariance, and the log-evidence."""
        trust = 1 / (1 + _SHAPE_ERROR**2 * self.normal[..., :1, 0].astype(float))
        prior = np.diag([1.0] + [spread**-2] * (self.right.shape[-1] - 1))
        covariance = np.linalg.inv(self.normal * trust[..., None] + prior)
        mean = (covariance @ (self.right * trust)[..., None])[..., 0]
        return (
            mean,
            covariance,
            (np.sum(mean * self.right * trust, axis=-1) + np.linalg.slogdet(covariance @ prior)[1]) / 2,
        )

    def profile(self, spread: float) -> tuple[Floats, Floats]:
        """Each layer's strength over the mean (..., layers), and the relative error that its doubt adds to the mean."""
        mean, covariance, _ = self._posterior(spread)
        level = np.maximum(1 + mean[..., :1], 0.3)
        profile = np.maximum(1 + (mean[..., 1:] / level) @ cosines(mean.shape[-1])[1:], 0)
        leverage = self.normal[..., 0, 1:] / (self.normal[..., 0, :1] + 1e-30)
        variance = np.einsum("...m,...mn,...n->...", leverage, covariance[..., 1:, 1:], leverage)
        return profile / profile.mean(axis=-1, keepdims=True), np.sqrt(variance)


def likeliest_spread(patches: Sequence[ProfileEvidence]) -> float:
    """The prior size of the first cosine. Variation must earn its place: each doubling costs a factor of two."""
    totals = [patch.total() for patch in patches]
    return float(max(_SPREADS, key=lambda s: sum(total._posterior(s)[2] for total in totals) - np.log(s)))
