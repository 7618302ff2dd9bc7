"""The sectored method's choices for a whole survey: how far to smooth, and each layer's signature and branch."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._base.notes import Notes
from strikeline._inversion.engine import Block, Calibration
from strikeline._inversion.sectored.branch import SIGNS, Rule, choose_rule, typical_b1
from strikeline._inversion.sectored.contrasts import Evidence
from strikeline._inversion.sectored.layers import Layers
from strikeline._inversion.sectored.signature import Signature, learn_signatures, prior_precision, strengths
from strikeline._job.sectored import Sectored
from strikeline._survey.lateral import Smoother, best_radius

_TRIAL_RADIUS = 1.5
_SAMPLE_BINS = 300
_SURE = 0.95


@dataclass(frozen=True, eq=False)
class SurveyWide:
    radius: float
    signatures: tuple[Signature, ...]  # one for each layer, or one for a window without zones
    rules: tuple[str, ...]

    @property
    def prior_precision(self) -> Floats:
        return prior_precision(self.signatures)

    @property
    def directions(self) -> Floats:
        return np.array([signature.direction for signature in self.signatures], np.float32)

    @property
    def weights(self) -> Floats:
        return np.array([signature.weights for signature in self.signatures], np.float32)

    def describe(self, layers: Layers) -> dict[str, Any]:
        found = [
            {
                "zone": interval.name,
                "branch": rule,
                "branch_probability": None if rule == "prior" else signature.confidence,
                "signature": dict(zip(("b1_vpvs", "b1_density"), signature.direction.tolist(), strict=True)),
            }
            for interval, rule, signature in zip(layers.intervals, self.rules, self.signatures, strict=False)
        ]
        return {"smoothing": self.radius, "layers": found}


def survey_wide(
    settings: Sectored,
    calibration: Calibration,
    layers: Layers,
    patches: Sequence[Block],
    evidence: Sequence[Evidence],
    notes: Notes,
) -> SurveyWide:
    if calibration.layout.distinct_azimuths < 5:
        notes.warn(
            f"With {calibration.layout.distinct_azimuths} azimuths b2 cannot be measured, and it leaks into b1. "
            "Five or more sectors resolve it."
        )
    if not layers:
        return _without_zones(settings, calibration, notes)
    rules = [choose_rule(settings, calibration, layer.name, layer.top, layer.base) for layer in layers.intervals]
    lateral = calibration.noise.lateral
    signatures = _learn(patches, evidence, _TRIAL_RADIUS, lateral, rules)
    radius = settings.smoothing
    if radius is None:
        fields = [
            (strengths(e, signatures), patch.live, patch.links) for e, patch in zip(evidence, patches, strict=True)
        ]
        radius = best_radius(fields, lateral)
    for layer, rule, signature in zip(layers.intervals, rules, signatures, strict=True):
        _remark(layer.name, rule, signature, notes)
    return SurveyWide(radius, tuple(signatures), tuple(rule.name for rule in rules))


def _learn(
    patches: Sequence[Block],
    evidence: Sequence[Evidence],
    radius: float,
    lateral: tuple[float, float],
    rules: Sequence[Rule],
) -> list[Signature]:
    precisions, projections, independent = [], [], 0.0
    for patch, own in zip(patches, evidence, strict=True):
        smoother = Smoother(patch.live.astype(np.float32), patch.links, radius)
        pooled = own.pooled(smoother, lateral)
        precisions.append(pooled.precision[patch.live])
        projections.append(pooled.projection[patch.live])
        independent += float((1 / smoother.neighbours()[patch.live]).sum())
    every = slice(None, None, max(1, sum(map(len, projections)) // _SAMPLE_BINS))
    sample = Evidence(np.concatenate(precisions)[every], np.concatenate(projections)[every])
    return learn_signatures(sample, independent, [rule.expectation for rule in rules])


def _without_zones(settings: Sectored, calibration: Calibration, notes: Notes) -> SurveyWide:
    rule = choose_rule(settings, calibration, "", None, None).name
    direction = SIGNS.get(rule, SIGNS["positive" if typical_b1(calibration) > 0 else "negative"])
    notes.warn(
        "Without zones there is no second pass: b1 is band-limited, and its azimuth turns by 90° in the side lobes. "
        "Add [horizons] and [zones]."
    )
    radius = _TRIAL_RADIUS if settings.smoothing is None else settings.smoothing
    return SurveyWide(radius, (Signature(np.array(direction)),), (rule,))


def _remark(zone: str, rule: Rule, signature: Signature, notes: Notes) -> None:
    if not signature.detected:
        notes.warn(f"Zone `{zone}` shows no anisotropy above the noise, so its azimuths mean little.")
    elif rule.name != "prior" and signature.confidence < _SURE:
        notes.warn(
            f"In zone `{zone}` the data do not tell dry from liquid-filled cracks well, and the whole map may be 90° "
            f"off (probability {1 - signature.confidence:.0%}). Set `inversion.sectored.prior_azimuth` or `branch`."
        )
    elif rule.name == "cracks":
        kind = "liquid-filled" if abs(signature.direction[0]) > abs(signature.direction[1]) else "dry"
        notes.assume(
            f"No well gives the anisotropy of zone `{zone}`. Its branch is that of {kind} cracks, which fit it best."
        )
