import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from strikeline._survey.lateral import Smoother, best_radius, fault_links
from strikeline._survey.time_axis import TimeAxis

SHAPE = (24, 30)
LIVE, LINKS = np.ones(SHAPE, bool), np.ones((*SHAPE, 2))
ROWS, COLUMNS = np.indices(SHAPE)


def noise(seed, count):
    return np.random.default_rng(seed).standard_normal((*SHAPE, count)).astype(np.float32)


def test_away_from_edges_and_faults_it_is_a_gaussian_filter():
    values = noise(0, 1)
    expected = ndimage.gaussian_filter(values[..., 0], 1.2, radius=3)
    assert np.allclose(Smoother(LIVE, LINKS, 1.2)(values)[3:-3, 3:-3, 0], expected[3:-3, 3:-3], atol=1e-5)


@given(st.integers(0, 1000), st.floats(0.3, 4))
def test_a_constant_stays_constant_whatever_is_dead_or_cut(seed, radius):
    rng = np.random.default_rng(seed)
    live, links = rng.random(SHAPE) > 0.3, rng.random((*SHAPE, 2)) > 0.1
    values = np.where(live, 2 + 3j, 99)
    assert np.allclose(Smoother(live, links, radius)(values)[live], 2 + 3j, rtol=1e-5)


def test_a_fault_is_found_on_a_steep_flank_and_not_smoothed_across():
    down = COLUMNS > 8 + ROWS / 2
    links = fault_links((1000 + 5.0 * ROWS + 10 * down)[..., None], LIVE, 4.0)
    assert np.array_equal(~links[:, :-1, 1], down[:, 1:] != down[:, :-1])
    assert np.allclose(Smoother(LIVE, links, 2.0)(down.astype(np.float32))[2:-2], down[2:-2], atol=1e-6)


@pytest.mark.parametrize("rho", [0.0, 0.6])
def test_the_count_of_neighbours_predicts_the_fall_of_the_noise(rho):
    values = noise(1, 400)
    for axis in (0, 1):
        rows = np.moveaxis(values, axis, 0)
        for k in range(1, len(rows)):
            rows[k] = rho * rows[k - 1] + np.sqrt(1 - rho**2) * rows[k]
    smoother = Smoother(LIVE, LINKS, 1.5)
    ratio = smoother(values).var(axis=-1) * smoother.neighbours((rho, rho))
    assert ratio[5:-5, 5:-5].mean() == pytest.approx(1, abs=0.05)


def test_smoothing_along_structure_keeps_a_dipping_event():
    time, horizon = TimeAxis(0, 4, 80), 100 + 3.3 * ROWS[..., None]
    lag = (np.pi * 0.025 * (time.times - horizon)) ** 2
    event = ((1 - 2 * lag) * np.exp(-lag))[:, :, None].astype(np.float32)
    smoother = Smoother(LIVE, LINKS, 2.0)
    assert np.abs(smoother.along_structure(event, time, horizon) - event).max() < 0.02
    assert np.abs(smoother(event) - event).max() > 0.3


def test_the_chosen_radius_is_near_the_best_one_and_grows_with_the_noise():
    chosen = []
    for size in (100, 5, 0.7):
        truth = size * (np.sin(ROWS / 3) * np.cos(COLUMNS / 4))[..., None]
        values = truth + noise(2, 8)
        chosen.append(best_radius([(values, LIVE, LINKS)], (0, 0)))
        errors = {r: np.std(Smoother(LIVE, LINKS, r)(values) - truth) for r in (0, 0.5, 1, 1.5, 2, 3, chosen[-1])}
        assert errors[chosen[-1]] < 1.05 * min(errors.values())
    assert chosen[0] < chosen[1] < chosen[2]
