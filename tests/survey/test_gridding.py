import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from strikeline._survey.gridding import grid_picks

SHAPE = (61, 73)
ROWS, COLUMNS = np.indices(SHAPE).astype(float)
THROW = 25.0


def folded(i, j):
    return 1500 + 0.4 * i - 0.3 * j + 12 * np.sin(i / 14) * np.cos(j / 17)


def past_fault(i, j):
    return i + 0.4 * j - 45.3


def turned_lattice(spacing):
    u, v = np.mgrid[-100:150:spacing, -100:150:spacing]
    return 0.88 * u - 0.48 * v, 0.48 * u + 0.88 * v


def where(mask):
    return ROWS[mask], COLUMNS[mask]


PICKS = {
    "every fourth line": where((ROWS % 4 == 0) & (COLUMNS % 4 == 0)),
    "seed inlines": where(ROWS % 6 == 0),
    "speckled": where(np.random.default_rng(0).random(SHAPE) > 0.3),
    "a wide hole": where(np.hypot(ROWS - 15, COLUMNS - 20) > 9),
    "a fault polygon": where(np.abs(past_fault(ROWS, COLUMNS)) > 2),
    "a finer turned grid": turned_lattice(0.8),
    "a coarser turned grid": turned_lattice(3.3),
}


def gridded(surface, i, j, shape=SHAPE):
    return grid_picks(i.ravel(), j.ravel(), surface(i, j).ravel(), shape, 5.0).values


@pytest.mark.parametrize("picks", PICKS)
def test_a_smooth_fold_is_recovered_within_a_third_of_a_sample(picks):
    assert_allclose(gridded(folded, *PICKS[picks]), folded(ROWS, COLUMNS), atol=4 / 3)


@pytest.mark.parametrize("picks", PICKS)
def test_a_fault_stays_a_step_near_its_place(picks):
    found = gridded(lambda i, j: folded(i, j) + THROW * (past_fault(i, j) > 0), *PICKS[picks]) - folded(ROWS, COLUMNS)
    assert np.mean((found > 4) & (found < THROW - 4)) < 0.01
    away = np.abs(past_fault(ROWS, COLUMNS)) > 6
    assert np.percentile(np.abs(found - THROW * (past_fault(ROWS, COLUMNS) > 0))[away], 99) < 1


def test_scattered_picks_give_no_wild_values():
    i, j = np.random.default_rng(1).random((2, 300)) * np.reshape(SHAPE, (2, 1))
    errors = np.abs(gridded(folded, i, j) - folded(ROWS, COLUMNS))
    assert np.median(errors) < 0.3
    assert errors.max() < 8  # two samples, at a corner beyond all picks


@given(st.lists(st.tuples(st.integers(0, 5), st.integers(0, 6)), min_size=1, unique=True), st.randoms())
def test_picks_are_kept_and_every_bin_gets_a_value(bins, random):
    i, j = np.transpose(bins)
    values = np.array([random.uniform(1000, 1100) for _ in bins])
    surface = grid_picks(i.astype(float), j.astype(float), values, (6, 7), 5.0).values
    assert_allclose(surface[i, j], values)
    assert np.isfinite(surface).all()


@pytest.mark.parametrize("shape", [(1, 1), (1, 30), (30, 1)])
def test_a_line_or_a_bin_is_cut_from_a_map(shape):
    assert_allclose(gridded(folded, *turned_lattice(3.3), shape), folded(*np.indices(shape)), atol=0.3)


def test_picks_far_from_the_grid_give_nothing():
    assert grid_picks(*(part.ravel() for part in (ROWS + 500, COLUMNS, ROWS)), SHAPE, 5.0) is None
