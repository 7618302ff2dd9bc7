"""Azimuths of lines: degrees clockwise from map north, equal modulo 180."""

import numpy as np
from numpy.typing import ArrayLike

from strikeline._base.arrays import Complexes, Floats


def to_vector(azimuth: ArrayLike, strength: ArrayLike = 1.0) -> Complexes:
    """strength·exp(2iφ): the only form in which azimuths may be averaged, smoothed or interpolated."""
    return np.asarray(strength) * np.exp(2j * np.radians(azimuth))


def from_vector(vector: ArrayLike) -> Floats:
    return wrap(np.degrees(np.angle(np.asarray(vector))) / 2)


def wrap(azimuth: ArrayLike) -> Floats:
    """Into [0, 180). The second modulo catches a tiny negative value, which the first rounds to 180."""
    return np.mod(np.mod(azimuth, 180), 180)


def strike_of(axis_azimuth: ArrayLike) -> Floats:
    return wrap(np.asarray(axis_azimuth) + 90)


def difference(first: ArrayLike, second: ArrayLike) -> Floats:
    """The turn from `second` to `first`, in [−90, 90)."""
    return wrap(np.subtract(first, second) + 90) - 90
