"""What kind of anisotropy each layer has: the ratio of b1 of Vp/Vs to b1 of density, and their signs.

At one bin the data barely separate the two. Pooled over the survey they fix the ratio, which says how to weigh the
attributes into one azimuth. They never fix the sign, since (b1, φ) and (−b1, φ + 90°) fit equally: that takes a well,
the user, or the rule that cracks give only some of the ratios.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy import linalg

from strikeline._base.arrays import Floats
from strikeline._inversion.sectored.contrasts import UNKNOWNS, Evidence
from strikeline._rock.effective import expected_fourier
from strikeline._rock.medium import Medium

# A signature's direction is an angle in the plane of (b1 of Vp/Vs, b1 of density).
_ANGLES = np.radians(np.arange(0.5, 360))
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_SIZES = np.geomspace(1e-3, 0.2, 12)
_SPREADS = (0.05, 0.1, 0.2, 0.4, 0.8)
_MODEL_ERROR = np.radians(15)  # how far linear reflectivity and an imperfect crack model turn a signature


@dataclass(frozen=True, eq=False)
class Signature:
    direction: Floats  # (2,) unit vector of b1 of Vp/Vs and of density
    size: float = 0.03  # rms over the survey of the cos or sin part along `direction`
    spread: float = 1.0  # the same across `direction`, as a share of `size`
    second_size: float = 0.01  # the same of b2 of density
    filter: Floats | None = None  # (2,) weights that read the strength from noisy, mixed estimates of the two b1
    confidence: float = 1.0  # the probability of this sign, given the rule that chose it
    detected: bool = True  # whether the survey shows any anisotropy in the layer

    @property
    def covariance(self) -> Floats:
        across = np.array([-self.direction[1], self.direction[0]]) * self.spread
        return self.size**2 * (np.outer(self.direction, self.direction) + np.outer(across, across))

    @property
    def weights(self) -> Floats:
        return self.direction if self.filter is None else self.filter


def prior_precision(signatures: Sequence[Signature]) -> Floats:
    blocks = [linalg.block_diag(np.linalg.inv(s.covariance), s.second_size**-2) for s in signatures]
    return np.kron(linalg.block_diag(*blocks), np.eye(2))


def expecting_cracks(vs_over_vp_squared: float) -> Floats:
    """The prior over directions for Hudson's cracks. Most are either liquid-filled or nearly dry."""
    fluid = (1 - np.cos(np.linspace(0, np.pi, 21))) / 2
    k = float(np.clip(vs_over_vp_squared, 0.1, 0.45))
    cracks = Medium.hudson(
        vp=4000, vs=4000 * np.sqrt(k), density=2500, crack_density=0.04, fluid_factor=fluid, axis_azimuth=0
    )
    expected = expected_fourier(cracks, k)
    return expecting(np.column_stack([expected["vpvs"].b1, expected["density"].b1]))


def expecting(known: Floats) -> Floats:
    """The prior over directions about some `known` pairs of b1, (n, 2)."""
    cosines = _DIRECTIONS @ (known / np.linalg.norm(known, axis=1, keepdims=True)).T
    # A narrow peak, on a broad one that still tells the sign where the data disagree with it.
    return (np.exp((cosines - 1) / _MODEL_ERROR**2) + 1e-3 * np.exp(4 * (cosines - 1))).mean(axis=1)


def expecting_sign(vpvs: float, density: float) -> Floats:
    """The prior over directions in which this combination of the two b1 is positive."""
    return (_DIRECTIONS @ [vpvs, density] > 0).astype(float)


def learn_signatures(evidence: Evidence, independent: float, priors: Sequence[Floats]) -> list[Signature]:
    """From `evidence` at sample bins (n, ...), which overlap so that they count as `independent` ones."""
    signatures = [Signature(np.array([1.0, 0.0])) for _ in priors]
    share = independent / len(evidence.projection)
    for _ in range(2):  # touching layers share a reflection, so each is judged again given the others
        for layer, prior in enumerate(priors):
            precision, projection = _marginal(evidence, prior_precision(signatures), layer)
            signature = _first_order(precision[:, :2, :2], projection[:, :2], share, prior)
            likelihood = _likelihood(precision[:, 2, 2:], (projection[:, 2] ** 2).sum(axis=-1, keepdims=True))
            signatures[layer] = replace(signature, second_size=float(_SIZES[likelihood.argmax()]))
    return signatures


def strengths(evidence: Evidence, signatures: Sequence[Signature]) -> Floats:
    """(..., 2·layers): each bin's own estimate along each signature, in units of its noise, shrunk by no prior."""
    along = np.kron(linalg.block_diag(*(np.append(s.direction, 0)[:, None] for s in signatures)), np.eye(2))
    covariance = np.linalg.inv(along.T @ evidence.precision @ along + np.eye(along.shape[1]))
    estimates = (covariance @ (evidence.projection @ along)[..., None])[..., 0]
    variance = np.diagonal(covariance, axis1=-2, axis2=-1).reshape(-1, along.shape[1])
    informed = variance < 0.5
    typical = [np.median(v[ok]) if ok.any() else 1.0 for v, ok in zip(variance.T, informed.T, strict=True)]
    return (estimates / np.sqrt(typical)).astype(np.float32)


def _marginal(evidence: Evidence, prior: Floats, layer: int) -> tuple[Floats, Floats]:
    """One layer's precision (n, 3, 3) and projection (n, 3, 2), with the other layers integrated out."""
    own = np.arange(len(prior)) // UNKNOWNS == layer
    precision, projection = evidence.precision[:, own][:, :, own], evidence.projection[:, own]
    if not own.all():
        coupling = evidence.precision[:, ~own][:, :, own]
        gain = np.linalg.solve((evidence.precision + prior)[:, ~own][:, :, ~own], coupling).mT
        precision = precision - gain @ coupling
        projection = projection - (gain @ evidence.projection[:, ~own, None])[..., 0]
    return (precision[:, ::2, ::2] + precision[:, 1::2, 1::2]) / 2, projection.reshape(-1, 3, 2)


def _likelihood(information: Floats, power: Floats) -> Floats:
    """(sizes, k): the log likelihood of a cos and a sin part, from their information and summed squares (n, k)."""
    variance = _SIZES[:, None, None] ** 2
    gain = 1 + variance * np.maximum(information, 0)
    return (variance * power / (2 * gain) - np.log(gain)).sum(axis=1)


def _first_order(precision: Floats, projection: Floats, share: float, prior: Floats) -> Signature:
    half = _DIRECTIONS[:180]
    information = np.einsum("ka,nab,kb->nk", half, precision, half)
    likelihood = share * _likelihood(information, ((half @ projection) ** 2).sum(axis=-1))
    best = np.tile(likelihood.max(axis=0), 2)
    # No ratio is known better than the model that it is measured with.
    posterior = prior * np.exp((best - best.max()) / max(1.0, best.max() / 2000))
    posterior = posterior / posterior.sum()
    # The two branches are the two signs of the combination that the data see best.
    seen = _DIRECTIONS @ np.linalg.eigh(precision.mean(axis=0))[1][:, -1] > 0
    branch = seen if posterior[seen].sum() >= 0.5 else ~seen
    mean = (posterior * branch) @ _DIRECTIONS
    direction = mean / np.linalg.norm(mean)
    size = _SIZES[likelihood[:, int(np.argmax(_DIRECTIONS @ direction)) % 180].argmax()]
    matched = (precision.mean(axis=0) + 1e-9 * np.eye(2)) @ direction
    options = [
        Signature(
            direction,
            float(size),
            spread,
            filter=matched / (matched @ direction),
            confidence=float(posterior[branch].sum()),
            detected=bool(best.max() > 10),
        )
        for spread in _SPREADS
    ]
    return max(options, key=lambda option: _full_likelihood(precision, projection, option.covariance))


def _full_likelihood(precision: Floats, projection: Floats, covariance: Floats) -> float:
    explained = np.vdot(projection, np.linalg.solve(precision + np.linalg.inv(covariance), projection)) / 2
    return float(explained - np.linalg.slogdet(np.eye(2) + covariance @ precision)[1].sum())
