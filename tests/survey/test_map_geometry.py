import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays
from matplotlib.path import Path as Outline

from strikeline._base.azimuth import difference
from strikeline._survey.directions import rose, thinned
from strikeline._survey.grid import Region
from strikeline._survey.map_geometry import contours, inside, outline, refined, round_values, same_bins
from strikeline._survey.traverse import Traverse
from tests.stored_runs import turned_grid

grids = st.builds(turned_grid, rotation=st.floats(0, 360), mirrored=st.booleans())


@given(grids, st.integers(0, 999))
def test_a_polygon_holds_the_bins_that_matplotlib_finds_in_it(grid, seed):
    polygon = np.array(grid.xy(4, 7)) + np.random.default_rng(seed).normal(0, 90, (6, 2))
    centres = np.stack(grid.xy(*np.indices(grid.shape)), axis=-1).reshape(-1, 2)
    assert (inside(grid, polygon).ravel() == Outline(polygon).contains_points(centres)).all()


@given(arrays(bool, (5, 7)))
def test_the_outline_is_as_long_as_the_border_between_live_and_dead_bins(live):
    padded, edges = np.pad(live, 1), outline(live)
    assert np.abs(np.diff(edges, axis=1)).sum() == sum(np.diff(padded, axis=axis).sum() for axis in (0, 1))


def test_the_outline_of_one_bin_is_its_square():
    live = np.zeros((3, 5), bool)
    live[1, 3] = True
    assert set(map(tuple, outline(live).reshape(-1, 2))) == {(0.5, 2.5), (0.5, 3.5), (1.5, 2.5), (1.5, 3.5)}


@pytest.mark.parametrize("shape", [(9, 14), (400, 30)])
def test_contours_of_a_plane_lie_where_it_has_their_round_levels(shape):
    i, j = np.indices(shape)
    lines = contours(1500 + 2.0 * i + 0.5 * j, most=8)
    assert len(lines) >= 4
    for line in lines:
        assert line.level % 5 == 0
        assert 1500 + line.points @ [2, 0.5] == pytest.approx(line.level)


@pytest.mark.parametrize("values", [np.ones((4, 4)), np.full((4, 4), np.nan), np.arange(9.0)[None]])
def test_flat_and_empty_maps_and_lines_have_no_contours(values):
    assert contours(values) == []


def test_round_values_cover_a_range():
    assert round_values(-0.023, 0.023, 5) == pytest.approx([-0.02, -0.01, 0, 0.01, 0.02])


def test_refining_keeps_a_plane_in_place_and_dead_bins_dead():
    i, j = np.indices((5, 6), float)
    values = 3 * i - j
    values[4, 0] = np.nan
    fine = refined(values, (3, 5))
    assert np.array_equal(np.isnan(fine), np.isnan(values).repeat(3, 0).repeat(5, 1))
    assert fine[1::3, 2::5] == pytest.approx(values, nan_ok=True, abs=1e-5)
    assert fine[5, 13] == pytest.approx(3 * (4 / 3) - 2.2)


def test_bins_are_matched_between_grids_by_their_line_numbers():
    grid = turned_grid()
    i, j = same_bins(grid, [3, 1, 3, -1], [6, 6, 13, -1], grid.cropped(Region(2, 9, 5, 9)))
    assert (i.tolist(), j.tolist()) == ([1, -1, -1, -1], [1, -1, -1, -1])


@given(grids)
def test_a_drawn_line_passes_through_the_bins_of_its_corners_and_measures_metres(grid):
    corners = np.column_stack(grid.xy([1, 1, 7, 7], [2, 10, 10, 17]))
    line = Traverse.through(grid, corners)
    assert line.positions[-1] == pytest.approx(8 * 12.5 + 6 * 25 + 7 * 12.5)
    assert [(line.i[k], line.j[k]) for k in (0, 8, 20, 23, 24)] == [(1, 2), (1, 10), (7, 10), (7, 13), (-1, -1)]
    assert sorted(k for numbers, _ in line.pieces() for k in numbers) == list(range(24))
    assert all(region.contains(line.i[k], line.j[k]) for numbers, region in line.pieces() for k in numbers)


def test_a_crossline_counts_in_inline_numbers():
    line = Traverse.crossline(turned_grid(), 3)
    assert (line.name, line.positions.tolist()) == ("Crossline 503", list(range(100, 118, 2)))


def test_a_rose_averages_across_north_and_weighs_by_strength():
    found = rose(np.array([178.0, 2.0, 90.0, np.nan]), np.array([2.0, 2.0, 1.0, 5.0]))
    assert difference(found.mean, 0) == pytest.approx(0, abs=1e-9)
    assert (found.shares[0], found.shares[9]) == pytest.approx((0.8, 0.2))


@given(st.floats(0, 180))
def test_the_spread_of_a_rose_is_the_standard_deviation_of_its_azimuths(mean):
    found = rose(np.random.default_rng(0).normal(mean, 12, 20_000) % 180)
    assert abs(difference(found.mean, mean)) < 0.3
    assert found.spread == pytest.approx(12, rel=0.03)


def test_a_rose_of_nothing_has_no_mean():
    assert np.isnan(rose(np.array([10.0]), np.array([0.0])).mean)


def test_thinned_sticks_are_vector_means_and_shorten_where_bins_disagree():
    azimuth = np.array([[170.0, 10, 0, 90, 40], [170, 10, 90, 0, np.nan]])
    sticks = thinned(azimuth, np.full((2, 5), 2.0), np.full((2, 5), 7.0), (2, 2))
    assert difference(sticks.azimuth[[0, 2]], [0, 40]) == pytest.approx(0, abs=1e-6)
    assert sticks.strength == pytest.approx([2 * np.cos(np.radians(20)), 0, 2], abs=1e-6)
    assert (sticks.i.tolist(), sticks.j.tolist()) == ([0.5, 0.5, 0], [0.5, 2.5, 4])
    assert sticks.doubt == pytest.approx(7)
