"""Errors that all bins share: of the wavelets' size, and of the host rock. And what the wells say of the fill."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._inversion.engine import Calibration
from strikeline._inversion.joint.block_fit import BlockFit, Setup
from strikeline._inversion.joint.fluid import FILLS

_LEAST_GAIN_ERROR = 0.02  # logs are not the rock that the seismic wave sees
_UNRESOLVED = 0.4  # of the logs' scatter, which the isotropic inversion leaves as error in the host


class ModelError(NamedTuple):
    """Relative errors of the predicted amplitudes."""

    scale: float
    shape: float  # of their pattern over the stacks


def wavelet_gain_error(setup: Setup, patches: Sequence[BlockFit]) -> float:
    """A tie scales a wavelet as well as its residual and its number of independent samples allow."""
    calibration = setup.calibration
    power = np.mean([np.mean(np.square(p.block.data[p.block.live]), axis=(0, 2)) for p in patches], axis=0)
    noise = calibration.noise.rms**2
    sectors = np.bincount(calibration.layout.angle_index)[calibration.layout.angle_index]
    residual = np.maximum(calibration.misfit**2 - noise, 0) + noise / sectors
    share = np.median(residual / np.maximum(power - noise, 0.1 * power + 1e-30))
    samples = 2 * calibration.time.samples * calibration.time.dt_ms / setup.matched.period_ms * len(calibration.wells)
    return float(np.sqrt(_LEAST_GAIN_ERROR**2 + share / max(samples, 4)))


def model_error(patches: Sequence[BlockFit], k: int, gain_error: float) -> ModelError:
    """Disturb the host's Vp/Vs, and its contrast with the rock outside, and see how the amplitudes answer."""
    sums = sum(_disturbed(patch, k) for patch in patches)
    scale, shape = np.zeros(2) if not np.ravel(sums)[0] else _split(np.asarray(sums))
    # A gain that differs from one angle to the next is mostly scale, because the far angles carry the signal.
    return ModelError(float(np.hypot(scale, gain_error)), float(np.hypot(shape, gain_error / 2)))


def _disturbed(patch: BlockFit, k: int) -> Floats:
    """(3, 3): inner products of the amplitudes and of their changes under the two disturbances."""
    calibration, interval = patch.setup.calibration, patch.setup.intervals[k]
    covariance, layout = calibration.prior.covariance, calibration.layout
    vpvs, impedance = (_UNRESOLVED * np.sqrt(v @ covariance @ v) for v in np.array([[1, -1, 0], [1, 0, 0]]))
    softer, faster = patch.sides.copy(), patch.sides.copy()
    softer[..., 1] -= vpvs
    faster[:, :, interval.first, 0, :2] -= impedance
    base = patch.responses[k].harmonics(patch.cracks[k])
    changes = [patch.response(k, sides).harmonics(patch.cracks[k]) - base for sides in (softer, faster)]
    precision = patch.precisions[k] @ np.equal.outer(layout.angle_index, np.arange(len(layout.range_angles)))
    vectors = (np.array([base, *changes]) * np.sqrt(precision)[..., None]).reshape(3, -1)
    return vectors @ vectors.T


def _split(products: Floats) -> Floats:
    along = np.sum((products[0, 1:] / products[0, 0]) ** 2)
    return np.sqrt([along, max(np.trace(products[1:, 1:]) / products[0, 0] - along, 0)])


def well_likelihood(calibration: Calibration, top: int, base: int) -> Floats:
    return np.ones(len(FILLS))
