"""The noise on an interval's amplitudes and its lateral continuity, from the sample patches."""

from collections.abc import Sequence

import numpy as np
from scipy import linalg

from strikeline._base.arrays import Floats
from strikeline._inversion.joint.block_fit import BlockFit, Weighting
from strikeline._inversion.joint.matched import centred
from strikeline._inversion.joint.spline import Continuity, Spline, log_determinant, noise_precision, roughness_bands
from strikeline._survey.lateral import Smoother
from strikeline._survey.noise import measure_noise

_ORDERS = (2, 3)
_LENGTHS = np.geomspace(0.15, 3.5, 23)


def learn_weighting(patches: Sequence[BlockFit], k: int, length: float | None) -> Weighting:
    calibration, matched = patches[0].setup.calibration, patches[0].setup.matched
    precisions = np.concatenate([patch.precisions[k][patch.block.live] for patch in patches])
    typical = precisions.mean(axis=0) + 1e-6 * matched.precision
    noise_scale = _noise_scale(patches, k, precisions.size)
    along_i, along_j = (_geometric(rho) for rho in calibration.noise.lateral)
    correlation = along_i, along_j
    if length is not None:
        return Weighting(typical, noise_scale, Continuity(_ORDERS[0], length, correlation))
    signals = _leading_signals(patches, k, typical / noise_scale)
    weights = [patch.weight(k, typical) for patch in patches]
    fits = [_best_length(patches, signals, weights, order, correlation) for order in _ORDERS]
    return Weighting(typical, noise_scale, min(fits, key=lambda fit: fit[0])[1])


def _noise_scale(patches: Sequence[BlockFit], k: int, count: int) -> float:
    """Scatter that no azimuthal pattern explains, measured in the interval itself. A few bins lean on the survey's."""
    calibration = patches[0].setup.calibration
    samples = [(patch.amplitudes[k][..., None], patch.precisions[k]) for patch in patches]
    noise = measure_noise(samples, calibration.layout, 1.0) if any(p.any() for _, p in samples) else None
    return 1.0 if noise is None else float((count * np.mean(noise.rms**2) + 60) / (count + 60))


def _geometric(neighbour: float) -> float:
    """The geometric correlation with the same sum as one that falls as neighbour^(lag^1.5), as migrated noise does."""
    total = 1 + 2 * np.sum(neighbour ** (np.arange(1, 30) ** 1.5))
    return float((total - 1) / (total + 1)) if neighbour > 0.05 else 0.0


def _leading_signals(patches: Sequence[BlockFit], k: int, precision: Floats) -> list[Floats]:
    """Two maps (ni, nj, 2) for each patch, with unit noise: the cos 2ω and sin 2ω parts of the strongest pattern."""
    layout = patches[0].setup.calibration.layout
    angles, turn = np.radians(layout.angles), 2 * np.radians(layout.azimuths)
    shapes = np.sin(angles) ** 2 * np.array([np.ones(len(layout)), np.tan(angles) ** 2])
    waves = np.concatenate([shapes * np.cos(turn), shapes * np.sin(turn)])
    basis = linalg.orth((centred(waves, precision, layout) * np.sqrt(precision)).T)
    fields = [(patch.amplitudes[k] * np.sqrt(precision)) @ basis for patch in patches]
    smooth = np.concatenate(
        [Smoother(p.pool.weight, p.block.links, 1.2)(f)[p.block.live] for p, f in zip(patches, fields, strict=True)]
    )
    leading = np.linalg.eigh(smooth.T @ smooth)[1][:, -2:]
    return [field @ leading for field in fields]


def _best_length(
    patches: Sequence[BlockFit],
    signals: Sequence[Floats],
    weights: Sequence[Floats],
    order: int,
    correlation: tuple[float, float],
) -> tuple[float, Continuity]:
    """The length with the most evidence, and −2 ln of that evidence."""
    bin_size = patches[0].setup.calibration.bin_size
    bands = [roughness_bands(patch.block.links, order, bin_size) for patch in patches]
    noises = [noise_precision(weight, correlation) for weight in weights]
    bins, determinant = sum(weight.size for weight in weights), sum(log_determinant(band) for band in bands)

    def score(index: int) -> tuple[float, int]:
        stiffness = Continuity(order, _LENGTHS[index], correlation).stiffness
        parts = zip(bands, noises, signals, strict=True)
        misfit = sum(Spline(stiffness * band, noise, signal.shape[:2]).misfit(signal) for band, noise, signal in parts)
        return misfit - signals[0].shape[-1] * (determinant + bins * np.log(stiffness)), index

    best = min(score(index) for index in range(2, len(_LENGTHS), 5))
    for step in (2, 1):
        best = min(best, *(score(n) for n in (best[1] - step, best[1] + step) if 0 <= n < len(_LENGTHS)))
    return best[0], Continuity(order, float(_LENGTHS[best[1]]), correlation)
