import numpy as np
import pytest

from strikeline._survey.cells import Cells, Census
from strikeline._survey.gaps import fill_gaps
from strikeline._survey.stacks import Gathers, StackLayout

LAYOUT = StackLayout.of(np.tile([10, 30], 4), np.repeat([0, 45, 90, 135], 2))


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_a_trace_with_a_spike_has_no_weight_but_a_bright_angle_or_bin_keeps_its_own(scale):
    true = scale * np.sin(np.arange(50)) * np.tile([1, 40], 4)[:, None] * np.reshape([1, 1, 500], (1, 3, 1, 1))
    data = true.astype(np.float32)
    data[0, :2, 2, 20], data[0, 1, 2, :5] = 1000 * scale, np.nan
    filled, weight = fill_gaps(Gathers(data, np.ones((1, 3, 8))), LAYOUT)
    assert np.argwhere(weight == 0).tolist() == [[0, 0, 2], [0, 1, 2]]
    assert filled[0, :2, 2] / scale == pytest.approx(true[0, :2, 2] / scale, abs=0.5)


@pytest.mark.parametrize("centres", [np.arange(15, 180, 30), np.arange(0, 360, 45)])
def test_azimuths_in_separate_groups_are_not_split_between_sectors(centres):
    azimuths = centres[:, None] + np.linspace(-4, 4, 21)
    arcs = Census(np.empty(0), azimuths.ravel(), np.empty(0)).azimuth_groups()
    sectors = Cells(np.empty((0, 2)), arcs).sector_of(azimuths.ravel()).reshape(azimuths.shape)
    assert (sectors == np.arange(len(centres))[:, None] % len(np.unique(centres % 180))).all()


def test_azimuths_all_round_the_compass_make_no_groups():
    assert not len(Census(np.empty(0), np.random.default_rng(0).uniform(0, 360, 500), np.empty(0)).azimuth_groups())
