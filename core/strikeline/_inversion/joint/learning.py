"""The two passes of the inversion, and the survey-wide quantities that they learn from the sample patches."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._base.azimuth import to_vector
from strikeline._inversion.joint.block_fit import BlockFit, Weighting
from strikeline._inversion.joint.candidates import Candidates
from strikeline._inversion.joint.fluid import Evidence, FillModel
from strikeline._inversion.joint.model_error import ModelError, model_error, wavelet_gain_error
from strikeline._inversion.joint.posterior import Posterior, fracture_log_odds, fracture_probability, fractured_share
from strikeline._inversion.joint.profile import ProfileEvidence, likeliest_spread
from strikeline._inversion.joint.weighting import learn_weighting

_PRIOR_AXIS_WRONG = 0.03  # how often a user's prior azimuth is taken to be more than 45° off


@dataclass(frozen=True, eq=False)
class Belief:
    """What the survey as a whole says of one interval."""

    weighting: Weighting
    fill: FillModel
    fractured_share: float
    error: ModelError
    profile_spread: float = 0.0

    def posterior(self, fit: BlockFit, k: int, fitted: tuple[Candidates, Evidence] | None = None) -> Posterior:
        candidates, evidence = fitted or fit.candidates(k, self.weighting)
        fills = _with_prior_axis(self.fill.posterior(evidence, fit.pool), candidates, fit, k)
        fractured = fracture_probability(fracture_log_odds(candidates, fills), self.fractured_share)
        return Posterior.draw(candidates, fills, fractured, np.hypot(self.error.scale, fit.profile_errors[k]))


def _with_prior_axis(fills: Floats, candidates: Candidates, fit: BlockFit, k: int) -> Floats:
    block, interval = fit.block, fit.setup.intervals[k]
    if block.prior_axis is None:
        return fills
    zones = [n for n, zone in enumerate(block.structure.zones) if interval.lies_in(zone)]
    prior = np.nansum(to_vector(block.prior_axis[..., zones]), axis=-1, keepdims=True)
    fills = fills * np.where((candidates.vector * prior.conj()).real < 0, _PRIOR_AXIS_WRONG, 1)
    return fills / fills.sum(axis=-1, keepdims=True)


def refine_host(fit: BlockFit, weightings: Sequence[Weighting]) -> list[ProfileEvidence]:
    """Take the first pass's fractures out of the host, and see what is left for the profiles to explain."""
    fit.update_host()
    readings = fit.readings()
    return [fit.profile_evidence(k, readings, weighting) for k, weighting in enumerate(weightings)]


def learn(
    patches: Sequence[BlockFit], priors: Sequence[Floats], wells: Sequence[Floats], smoothing: float | None
) -> list[Belief]:
    """One belief for each interval, from its prior on the fill and the likelihood of the wells' logs."""
    count = len(priors)
    gain_error = wavelet_gain_error(patches[0].setup, patches)
    weightings = [learn_weighting(patches, k, smoothing) for k in range(count)]
    rough = ModelError(gain_error, 2 * gain_error)
    first = []
    for k in range(count):
        fitted = [patch.candidates(k, weightings[k]) for patch in patches]
        belief = _belief(patches, fitted, weightings[k], priors[k], wells[k], rough)
        first.append([belief.posterior(patch, k, one).cracks for patch, one in zip(patches, fitted, strict=True)])
    for patch, cracks in zip(patches, zip(*first, strict=True), strict=True):
        patch.update_cracks(cracks)
    evidence = [refine_host(patch, weightings) for patch in patches]
    spreads = [likeliest_spread(own) for own in zip(*evidence, strict=True)]
    for patch, own in zip(patches, evidence, strict=True):
        patch.update_profiles(own, spreads)
        patch.update_amplitudes()
    beliefs = []
    for k in range(count):
        fitted = [patch.candidates(k, weightings[k]) for patch in patches]
        belief = _belief(patches, fitted, weightings[k], priors[k], wells[k], model_error(patches, k, gain_error))
        beliefs.append(replace(belief, profile_spread=spreads[k]))
    return beliefs


def _belief(
    patches: Sequence[BlockFit],
    fitted: Sequence[tuple[Candidates, Evidence]],
    weighting: Weighting,
    prior: Floats,
    wells: Floats,
    error: ModelError,
) -> Belief:
    fill = FillModel.learn([evidence for _, evidence in fitted], prior, wells, error.shape)
    odds = [
        fracture_log_odds(candidates, fill.survey)[patch.block.live]
        for patch, (candidates, _) in zip(patches, fitted, strict=True)
    ]
    return Belief(weighting, fill, fractured_share(np.concatenate(odds)), error)
