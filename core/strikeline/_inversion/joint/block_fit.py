"""One block on its way from traces to a posterior."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._inversion.engine import Block, Calibration
from strikeline._inversion.isotropic import IsotropicInversion
from strikeline._inversion.joint.candidates import Candidates, fit_candidates
from strikeline._inversion.joint.fluid import FILLS, POOL_RADIUS, Evidence
from strikeline._inversion.joint.layers import Interval, Layering
from strikeline._inversion.joint.matched import MatchedFilter, Separation, centred
from strikeline._inversion.joint.profile import ProfileEvidence
from strikeline._inversion.joint.response import Cracks, Response, exact_anomaly, fit_response
from strikeline._inversion.joint.spline import Continuity, Spline
from strikeline._reflectivity.traces import synthetic_traces
from strikeline._rock.fractures import hudson_weaknesses
from strikeline._survey.lateral import Smoother

_LEAK = 0.04  # of one interval's amplitude into its neighbour's, through errors of the wavelet and horizons


@dataclass(frozen=True, eq=False)
class Setup:
    """What every block of a survey is modelled with."""

    calibration: Calibration
    isotropic: IsotropicInversion
    host_radius: float
    matched: MatchedFilter
    intervals: tuple[Interval, ...]
    layer_ms: float


@dataclass(frozen=True, eq=False)
class Weighting:
    """The noise on one interval's amplitudes, and the continuity that it calls for."""

    typical: Floats  # (stacks,) the amplitudes' precision at a typical bin, by the survey's noise
    noise_scale: float  # the variance of their own scatter, over that
    continuity: Continuity


class BlockFit:
    """Starts from unfractured rock. Lists are by interval."""

    def __init__(self, setup: Setup, block: Block) -> None:
        self.setup, self.block, self._layout = setup, block, setup.calibration.layout
        self.layering = Layering(setup.intervals, block.structure.times, setup.layer_ms)
        shape = block.region.shape
        self.pool = Smoother(block.live.astype(np.float32), block.links, POOL_RADIUS)
        self.cracks = [Cracks(np.zeros(shape, complex), np.zeros(shape)) for _ in setup.intervals]
        self.profiles = [np.ones((*shape, interval.layers)) for interval in setup.intervals]
        self.profile_errors = [np.zeros(shape) for _ in setup.intervals]
        self.anomaly = np.zeros_like(block.data)
        self._splines: dict[int, Spline] = {}
        self.update_host()
        self.update_amplitudes()

    @property
    def synthetic(self) -> Floats:
        return self._isotropic_traces[:, :, self.setup.isotropic.operator.group_of] + self.anomaly

    def update_host(self) -> None:
        """Invert the mean over azimuth of what the fractures leave unexplained."""
        isotropic, block = self.setup.isotropic, self.block
        means = isotropic.mean_over_azimuth(replace(block, data=block.data - self.anomaly))
        change, self._isotropic_traces = isotropic.fit(means, block.background)
        self.host = block.background + isotropic.smoothed(change, block, self.setup.host_radius)
        self.sides = self.layering.sides(self.host, self.setup.calibration.time)

    def update_cracks(self, cracks: Sequence[Cracks]) -> None:
        """Model the exact reflections of these fractures."""
        calibration, times = self.setup.calibration, self.layering.times
        self.cracks, time = list(cracks), calibration.time
        coefficients = exact_anomaly(self.sides, self.setup.intervals, cracks, self.profiles, self._layout)
        coefficients *= (self.setup.matched.visibility(times) > 0)[..., None]
        wavelets = calibration.wavelets.astype(np.float32)
        for i, row in enumerate(coefficients):
            self.anomaly[i] = synthetic_traces(row, times[i], wavelets, time.start_ms, time.dt_ms, time.samples)

    def update_amplitudes(self) -> None:
        """Amplitudes (ni, nj, stacks) are the polynomial's at the present fractures, plus the exact model's residual."""
        setup, layout = self.setup, self._layout
        self._separation = Separation.of(setup.matched, self.layering.times, setup.intervals, self.profiles)
        residuals = self._separation.amplitudes(self.readings(), layout)
        self.responses = [self.response(k, self.sides) for k in range(len(setup.intervals))]
        self.precisions, self.amplitudes = [], []
        for k, response in enumerate(self.responses):
            gain = (self._separation.gain(k) * response.valid)[..., layout.angle_index]
            self.precisions.append(gain * self.block.weight * setup.matched.precision)
            residual = centred(residuals[k], self.precisions[k], layout) * (self.precisions[k] > 0)
            self.amplitudes.append(response.amplitudes(self.cracks[k], layout) + residual)

    def readings(self) -> Floats:
        return self.setup.matched.read(self.block.data - self.synthetic, self.layering.times)

    def response(self, k: int, sides: Floats) -> Response:
        own = sides[:, :, self.setup.intervals[k].interfaces]
        return fit_response(own, self.profiles[k], self._separation.weights[k], self._layout.range_angles)

    def vs_over_vp(self, k: int) -> Floats:
        inside = self.sides[:, :, self.setup.intervals[k].interfaces][:, :, :-1, 1].mean(axis=2)
        return np.exp(inside[..., 1] - inside[..., 0]).clip(0.2, 0.75)

    def weight(self, k: int, typical: Floats) -> Floats:
        """(ni, nj): a bin's precision over the typical bin's."""
        return self.precisions[k].sum(axis=-1) / typical.sum()

    def candidates(self, k: int, weighting: Weighting) -> tuple[Candidates, Evidence]:
        """Smooth an interval's amplitudes along structure, and fit them under every fill."""
        continuity, weight = weighting.continuity, self.weight(k, weighting.typical)
        if k not in self._splines:
            self._splines[k] = Spline.of(weight, self.block.links, continuity, self.setup.calibration.bin_size)
        spline = self._splines[k]
        amplitudes, shares = self._smoothed(k, spline, weight[..., None] * weighting.typical)
        precision = shares * weighting.typical / (weighting.noise_scale * spline.variance[..., None])

        nearby = Smoother(weight, self.block.links, 1.2 * continuity.length)
        beside = [nearby(self.amplitudes[n]) for n in (k - 1, k + 1) if 0 <= n < len(self.amplitudes)]
        leaked = sum(np.sum(precision * centred(x, precision, self._layout) ** 2, axis=-1) for x in beside)
        trusted = precision / (1 + _LEAK**2 / 2 * np.asarray(leaked))[..., None]

        response = replace(self.responses[k], table=nearby(self.responses[k].table))
        dry = hudson_weaknesses(1.0, 1.0, self.vs_over_vp(k))
        ratio = (dry.normal / dry.tangential)[..., None] * FILLS
        candidates = fit_candidates(amplitudes, trusted, response, ratio, self._layout)
        own = weight * spline.variance * (continuity.independent_share if continuity.length else 1)
        return candidates, Evidence.of(candidates, own, replace(nearby, radius=2 * continuity.length))

    def _smoothed(self, k: int, spline: Spline, expected: Floats) -> tuple[Floats, Floats]:
        """The amplitudes, and each stack's local precision over the `expected` one: fold and gaps differ by stack."""
        shares = np.divide(self.precisions[k], expected, out=np.ones_like(expected), where=expected > 0)
        sums, shares = np.split(spline(np.concatenate([shares * self.amplitudes[k], shares], axis=-1)), 2, axis=-1)
        return sums / np.maximum(shares, 0.1), np.where(shares > 0.1, shares, 0)

    def profile_evidence(self, k: int, readings: Floats, weighting: Weighting) -> ProfileEvidence:
        layout, own = self._layout, self.setup.intervals[k].interfaces
        trust = weighting.continuity.independent_share / weighting.noise_scale
        precision = self.block.weight * self.setup.matched.precision * trust
        signal = centred(self.responses[k].amplitudes(self.cracks[k], layout), precision, layout)
        power = (precision * signal**2) @ np.equal.outer(layout.angle_index, np.arange(len(layout.range_angles)))
        times = self.layering.times[..., own]
        correlation = (readings[:, :, own] @ (precision * signal)[..., None])[..., 0]
        return ProfileEvidence.of(self.setup.matched.overlap(times, times), power, correlation)

    def update_profiles(self, evidence: Sequence[ProfileEvidence], spreads: Sequence[float]) -> None:
        for k, (one, spread) in enumerate(zip(evidence, spreads, strict=True)):
            self.profiles[k], self.profile_errors[k] = one.pooled(self.pool).profile(spread)
        self.update_cracks(self.cracks)
