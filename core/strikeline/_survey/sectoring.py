"""Stacking gathers into cells of angle and azimuth.

The traces of a cell differ from bin to bin, and from time to time, in their mean angle and azimuth. Left alone, that
passes amplitude-versus-angle into azimuth. So each sample of each gather is fitted with

    A + B·sin²θ + C·sin²θ·tan²θ + sin²θ·(D·cos 2ω + E·sin 2ω)

and each cell's mean is moved along that fit, from where its traces lie to the stack's stated angle and azimuth.
"""

from dataclasses import dataclass

import numpy as np

from strikeline._base.arrays import Floats, Ints
from strikeline._base.jit import inline, kernel
from strikeline._survey.cells import Cells
from strikeline._survey.stacks import StackLayout

MISSING, KNOWN, MUTED = 0, 1, 2
_TERMS = 5
_DAMPING = 0.003  # on B to E: it only matters where a gather's traces cannot tell them apart


@dataclass(frozen=True, eq=False)
class TraceSet:
    """The traces of some bins, in any order. A trace's angle θ obeys sin²θ = bend·reach/(depth + reach).

    For offset x that is Walden's (1991) formula, with reach x², bend (Vint/Vrms)² and depth (Vrms·t)².
    For an angle gather reach is tan²θ, and bend and depth are 1.
    """

    data: Floats  # (traces, samples) float32
    state: Ints  # (traces, samples) uint8: MISSING, KNOWN or MUTED
    bins: Ints  # (traces,)
    azimuths: Floats  # (traces,) degrees clockwise from north
    reach: Floats  # (traces,)
    bend: Floats  # (bins, samples)
    depth: Floats  # (bins, samples)

    def angles(self) -> Floats:
        """(traces, samples) degrees; NaN where a sample is not known or its ray does not exist."""
        reach = self.reach[:, None]
        with np.errstate(invalid="ignore"):
            angles = np.degrees(np.arcsin(np.sqrt(self.bend[self.bins] * reach / (self.depth[self.bins] + reach))))
        return np.where(self.state == KNOWN, angles, np.nan)


def stack_gathers(traces: TraceSet, cells: Cells, layout: StackLayout, stack_of: Ints) -> tuple[Floats, Floats]:
    """The stacks (bins, stacks, samples), NaN where empty, and the traces in each (bins, stacks).

    `stack_of` is (sectors, ranges): each cell's stack, or −1. Where fold changes with time it is the harmonic mean,
    which gives the noise its right variance.
    """
    sectors = cells.sector_of(traces.azimuths)
    order = np.flatnonzero(sectors >= 0)
    order = order[np.argsort(traces.bins[order], kind="stable")]
    bins, samples = traces.bend.shape
    starts = np.searchsorted(traces.bins[order], np.arange(bins + 1))
    turn = np.radians(2 * traces.azimuths)
    sine2, stated_turn = np.sin(np.radians(layout.angles)) ** 2, np.radians(2 * layout.azimuths)
    stated = np.column_stack(
        [sine2**0, sine2, sine2**2 / (1 - sine2), sine2 * np.cos(stated_turn), sine2 * np.sin(stated_turn)]
    )
    stacks = np.full((bins, len(layout), samples), np.nan, np.float32)
    fold = np.zeros((bins, len(layout)), np.float32)
    geometry = np.column_stack([traces.reach, np.cos(turn), np.sin(turn)])
    limits = np.sin(np.radians(cells.limits)) ** 2 * np.sign(cells.limits)
    rays = np.stack([traces.bend, traces.depth], axis=1).astype(float)
    members = np.ascontiguousarray(stack_of[sectors], np.int64)
    _stack(traces.data, traces.state, order, starts, geometry, rays, limits, members, stated, stacks, fold)
    return stacks, fold


@inline
def _add_trace(terms: Floats, normal: Floats) -> None:
    """Add to the lower triangle of the normal equations, whose last row is the right-hand side."""
    for p in range(_TERMS + 1):
        for q in range(min(p + 1, _TERMS)):
            for t in range(terms.shape[1]):
                normal[p, q, t] += terms[p, t] * terms[q, t]


@inline
def _solve(normal: Floats) -> None:
    """Gaussian elimination for all samples at once. The last row becomes the coefficients."""
    samples = normal.shape[2]
    for p in range(_TERMS):
        for t in range(samples):
            normal[p, p, t] += _DAMPING if p else 1e-9
    for p in range(_TERMS):
        for q in range(p + 1, _TERMS + 1):
            for r in range(p + 1, min(q + 1, _TERMS)):
                for t in range(samples):
                    normal[q, r, t] -= normal[q, p, t] * normal[r, p, t] / normal[p, p, t]
    for p in range(_TERMS - 1, -1, -1):
        for q in range(p + 1, _TERMS):
            for t in range(samples):
                normal[_TERMS, p, t] -= normal[q, p, t] * normal[_TERMS, q, t]
        for t in range(samples):
            normal[_TERMS, p, t] /= normal[p, p, t]


@inline
def _finish(sums: Floats, fit: Floats, stated: Floats, stacks: Floats, fold: Floats) -> None:
    for s in range(len(stacks)):
        filled, variance = 0, 0.0
        for t in range(stacks.shape[1]):
            if sums[s, t, 0] > 0:
                share = 1 / sums[s, t, 0]
                value = sums[s, t, _TERMS] * share
                for p in range(1, _TERMS):
                    value += fit[p, t] * (stated[s, p] - sums[s, t, p] * share)
                stacks[s, t] = value
                filled, variance = filled + 1, variance + share
        fold[s] = filled / variance if filled else 0.0


@kernel
def _stack(
    data: Floats,
    state: Ints,
    order: Ints,
    starts: Ints,
    geometry: Floats,
    rays: Floats,
    limits: Floats,
    members: Ints,
    stated: Floats,
    stacks: Floats,
    fold: Floats,
) -> None:
    samples = data.shape[1]
    terms = np.zeros((_TERMS + 1, samples))  # of one trace: the fit's five terms, then the amplitude
    for b in range(len(starts) - 1):
        normal = np.zeros((_TERMS + 1, _TERMS, samples))
        sums = np.zeros((len(stated), samples, _TERMS + 1))
        # Where the whole gather is zero, as in water or a noise-free model, zero is the amplitude and not a mute.
        usable = np.full(samples, MUTED, np.uint8)
        for k in order[starts[b] : starts[b + 1]]:
            for t in range(samples):
                if state[k, t] == KNOWN and data[k, t] != 0:
                    usable[t] = KNOWN
        for k in order[starts[b] : starts[b + 1]]:
            reach, cosine, sine = geometry[k, 0], geometry[k, 1], geometry[k, 2]
            for t in range(samples):
                sine2 = rays[b, 0, t] * reach / (rays[b, 1, t] + reach)
                s = -1
                for r in range(len(limits)):
                    if limits[r, 0] <= sine2 < limits[r, 1]:
                        s = members[k, r]
                if s >= 0 and MISSING < state[k, t] <= usable[t]:
                    terms[0, t], terms[1, t], terms[2, t] = 1.0, sine2, sine2 * sine2 / (1 - sine2)
                    terms[3, t], terms[4, t], terms[5, t] = sine2 * cosine, sine2 * sine, data[k, t]
                    for p in range(_TERMS + 1):
                        sums[s, t, p] += terms[p, t]
                else:
                    for p in range(_TERMS + 1):
                        terms[p, t] = 0.0
            _add_trace(terms, normal)
        _solve(normal)
        _finish(sums, normal[_TERMS], stated, stacks[b], fold[b])
