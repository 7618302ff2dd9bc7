"""Surveys that differ in everything that the joint inversion is meant to cope with. The seed fixes each one."""

from dataclasses import replace

import numpy as np

from strikeline._study.synthetic.recipe import FracturedZone, Recipe, WellSite

SECTORS = (
    (0, 60, 120),
    (20, 65, 110, 155),
    (5, 30, 80, 115, 150),
    (15, 45, 75, 105, 135, 165),
    (0, 30, 60, 90, 120, 150),
    tuple(np.arange(8) * 22.5 + 10),
)
ANGLES = ((8, 18, 28), (10, 22, 34), (8, 17, 26, 35), (10, 20, 30, 40), (12, 26, 40), (9, 18, 27, 36, 44))


def smooth_field(rng, waves):
    """A random function of (u, v) with unit variance and about `waves` cycles across the survey."""
    k, phase = rng.normal(0, 2 * np.pi * waves / np.sqrt(2), (2, 12)), rng.uniform(0, 2 * np.pi, 12)
    return lambda u, v: np.cos(u[..., None] * k[0] + v[..., None] * k[1] + phase).sum(axis=-1) / np.sqrt(6)


def random_zone(rng, name, fractured):
    strength, turn = smooth_field(rng, rng.uniform(0.4, 1.1)), smooth_field(rng, rng.uniform(0.3, 0.9))
    level, axis, swing = rng.uniform(0.04, 0.075), rng.uniform(0, 180), rng.uniform(4, 20)
    return FracturedZone(
        name,
        thickness_ms=rng.uniform(18, 75),
        crack_density=lambda u, v: fractured * level * np.clip(0.9 + 0.55 * strength(u, v), 0, 1.5),
        axis_azimuth=lambda u, v: axis + swing * turn(u, v),
        fluid_factor=rng.choice(
            [rng.uniform(0, 0.15), rng.uniform(0.9, 1), rng.uniform(0.15, 0.9)], p=[0.4, 0.35, 0.25]
        ),
        gap_ms=rng.choice([0, rng.uniform(15, 50)]),
        vp=rng.uniform(3900, 4600),
        vpvs=rng.uniform(1.62, 1.88),
        density=rng.uniform(2420, 2580),
    )


def random_recipe(seed, fractured=True):
    rng = np.random.default_rng([seed, 7])
    wells = (
        WellSite("W1", *rng.uniform(0.25, 0.5, 2), rng.random() < 0.3 * fractured),
        WellSite("W2", *rng.uniform(0.5, 0.8, 2)),
    )
    recipe = Recipe(
        seed=seed,
        shape=tuple(int(n) for n in rng.integers(15, 23, 2)),
        rotation=rng.uniform(0, 360),
        mirrored=bool(rng.random() < 0.5),
        zones=tuple(random_zone(rng, name, fractured) for name in "abc"[: rng.choice([1, 2, 2, 3])]),
        relief_ms=rng.uniform(5, 25),
        fault_throw_ms=rng.choice([0, rng.uniform(8, 16)]),
        wells=wells[: rng.choice([1, 2, 2])],
        angles=ANGLES[rng.integers(len(ANGLES))],
        azimuths=SECTORS[rng.integers(len(SECTORS))],
        frequency=rng.uniform(24, 38),
        phase=rng.uniform(-40, 40),
    )
    # Golden-ratio steps spread any run of seeds evenly from 1 to 10.
    return replace(recipe, signal_to_noise=10 ** (seed * 0.618034 % 1))
