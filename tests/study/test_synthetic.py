from dataclasses import replace

import lasio
import numpy as np
import pytest
import segyio

from strikeline._rock.fractures import hudson_weaknesses
from strikeline._study.synthetic.recipe import FracturedZone
from strikeline._study.synthetic.survey import make_survey
from tests.surveys import TINY, Score

SMALL = replace(TINY, shape=(4, 5))


def test_a_recipe_always_gives_the_same_data_and_another_seed_does_not():
    first, again, other = (make_survey(replace(SMALL, seed=seed)).data for seed in (1, 1, 2))
    assert np.array_equal(first, again)
    assert not np.allclose(first, other)


def test_noise_has_the_chosen_level():
    clean, noisy = (make_survey(replace(SMALL, signal_to_noise=ratio)).data for ratio in (None, 4.0))
    assert clean.std() / (noisy - clean).std() == pytest.approx(4, rel=0.05)


@pytest.mark.parametrize(("crack_density", "varies"), [(0.0, False), (0.06, True)])
def test_only_fractured_rock_varies_with_azimuth(crack_density, varies):
    zones = (FracturedZone("only", crack_density=crack_density),)
    data = make_survey(replace(SMALL, zones=zones, signal_to_noise=None)).data.reshape(4, 5, 6, 4, -1)
    assert (np.ptp(data, axis=2).max() > 1e-4 * data.max()) == varies


def test_the_truth_holds_the_cracks_that_were_asked_for():
    zone = FracturedZone("deep", 20.0, 0.05, 170.0, 1.0, gap_ms=30.0)
    truth = make_survey(replace(SMALL, zones=(FracturedZone("shallow"), zone))).truth["deep"]
    assert truth["crack_density"] == pytest.approx(0.05)
    assert truth["axis_azimuth"] == pytest.approx(170)
    assert truth["normal_weakness"] == pytest.approx(hudson_weaknesses(0.05, 1, 1 / zone.vpvs).normal, rel=0.03)


def test_a_mirrored_grid_has_the_other_handedness():
    plain, mirrored = (make_survey(replace(SMALL, mirrored=flag)).grid.steps for flag in (False, True))
    assert np.linalg.det(plain) == pytest.approx(-np.linalg.det(mirrored))


def test_segyio_reads_the_stacks_that_were_modelled(tiny):
    survey = tiny.survey
    stack = np.flatnonzero((survey.layout.angles == 30) & (survey.layout.azimuths == 75))[0]
    with segyio.open(tiny.folder / "seismic/az075_ang30.sgy", ignore_geometry=True) as file:
        assert np.array_equal(file.trace.raw[:], survey.data[survey.grid.live][:, stack])
        assert file.samples == pytest.approx(survey.time.times)


def test_the_sonic_log_adds_up_to_the_checkshot_times(tiny):
    logs = lasio.read(tiny.folder / "wells/W1.las")
    md, _, twt = np.loadtxt(tiny.folder / "wells/W1_checkshot.txt", skiprows=1).T
    sonic_times = np.cumsum(2e-3 * logs["DTCO"] / 0.3048 * np.gradient(logs.index))
    assert np.interp(md, logs.index, sonic_times) - sonic_times[0] == pytest.approx(twt - twt[0], abs=0.1)


def test_a_score_counts_turned_and_missing_axes_as_flipped(tiny):
    truth = tiny.truth["upper"]
    assert Score(truth, {"axis_azimuth": truth["axis_azimuth"] + 183}).axis == pytest.approx(3)
    assert Score(truth, {"axis_azimuth": truth["axis_azimuth"] + 90}).flipped == 1
    assert Score(truth, {"axis_azimuth": truth["axis_azimuth"] * np.nan}).flipped == 1
