import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strikeline._survey.time_axis import TimeAxis
from strikeline._wells.logs import GARDNER, complete_logs, density_relation, shear_relation
from strikeline._wells.path import WellPath
from strikeline._wells.sampling import Reflections, covering, log_in_time
from strikeline._wells.time_depth import calibrated_times, stretched, uncalibrated_times, velocity_changes
from tests.wells.models import FINE_TIMES, fine_ricker, sampled, turned

STEPS = st.sampled_from([0.1, 0.1524, 0.25, 0.3048, 0.5, 1.0])
INTERVALS = st.sampled_from([1.0, 2.0, 3.0, 4.0])
NOTHING = [(np.empty(0), np.empty(0))]


def times_of(step):
    return 1000 + np.arange(0, 450, step) / 1.5


@given(STEPS, INTERVALS)
def test_a_constant_log_stays_constant_to_its_ends(step, dt):
    times = times_of(step)
    assert log_in_time(times, np.full(len(times), 7.0), covering(times, TimeAxis(0, dt, 1))) == pytest.approx(7.0)


@given(STEPS, INTERVALS, st.floats(1100, 1200))
def test_a_step_stays_in_place(step, dt, at):
    times = times_of(step)
    axis = covering(times, TimeAxis(0, dt, 1))
    log = log_in_time(times, (times > at).astype(float), axis)
    assert axis.end_ms + dt / 2 - log.sum() * dt == pytest.approx(at, abs=step / 3 + 0.02)


def test_beds_too_thin_for_the_sampling_leave_no_alias():
    times = times_of(0.1524)
    log = log_in_time(times, np.sin(2 * np.pi * 0.23 * times), TimeAxis(1060, 4.0, 40))  # 230 Hz would fold to 20
    assert np.abs(log).max() < 0.005


@given(st.floats(1090, 1110), st.floats(-20, 20), st.sampled_from([50, 51]))
def test_a_reflection_is_the_rotated_wavelet_at_its_true_time(at, shift, samples):
    fine, axis = turned(fine_ricker(), 70), TimeAxis(1000, 4.0, samples)
    (trace,) = Reflections(np.array([at]), np.array([[0.1]]), axis, 300).traces(sampled(fine, 101, 4.0), shift)
    assert trace == pytest.approx(0.1 * np.interp(axis.times - at - shift, FINE_TIMES, fine), abs=1e-4)


def test_times_pass_through_the_checkshots_and_follow_the_sonic_between():
    depth = np.arange(1000, 1400.5, 0.5)
    vp = np.where(depth < 1100, 2000.0, 4000.0)
    times = calibrated_times(depth, vp, np.array([0.0, 1000, 1200]), np.array([0.0, 900, 1065]))
    assert np.interp([1000, 1100, 1200, 1400], depth, times) == pytest.approx([900, 1010, 1065, 1165], abs=0.1)


def test_a_log_below_the_last_checkshot_hangs_from_it():
    depth = np.arange(1000, 1100.0)
    times = calibrated_times(depth, np.full(100, 2500.0), np.array([0.0, 900]), np.array([0.0, 800]))
    assert times[0] == pytest.approx(880)


def test_without_checkshots_the_datum_and_the_water_count():
    below_sea, vp = np.array([1300.0, 1600]), np.array([3000.0, 3000])
    assert uncalibrated_times(below_sea, vp, 0, 300, 2000) == pytest.approx([1400, 1600])
    assert uncalibrated_times(below_sea, vp, 200, 0, 2000) == pytest.approx([1500, 1700])


def test_knots_stretch_between_them_and_shift_beyond():
    md, times, knots = np.arange(0, 401.0), np.arange(0, 401.0), [(100, 0), (200, 25)]
    assert stretched(md, times, knots)[[50, 150, 300]] == pytest.approx([50, 162.5, 325])
    assert velocity_changes(md, times, knots) == pytest.approx([-0.2])
    assert np.isinf(velocity_changes(md, times, [(100, 0), (110, -10)])).all()


def test_a_path_goes_straight_on_below_its_last_station():
    path = WellPath(np.array([0, 100, 200.0]), np.array([0, 100, 180.0]), np.zeros(3), np.array([0, 0, 60.0]))
    assert path.tvd_at([50, 300]) == pytest.approx([50, 260])
    assert path.offsets_at(300)[0] == pytest.approx(120)


def test_published_relations_agree_with_their_usual_forms():
    vp = np.array([3000.0])
    assert 1.16 * shear_relation("auto", NOTHING)(vp) + 1360 == pytest.approx(vp, rel=1e-3)
    assert density_relation("auto", NOTHING)(vp) == pytest.approx(230 * (vp / 0.3048) ** 0.25, rel=2e-3)
    assert shear_relation("limestone", NOTHING)(np.array([6000.0])) == pytest.approx(6000 / 1.94, rel=0.01)


def test_a_missing_log_follows_the_line_of_the_logged_part():
    vp = np.linspace(2500, 4500, 400)
    assert shear_relation("auto", [(vp, 0.6 * vp - 200)])(np.array([5000.0])) == pytest.approx(2800, rel=1e-3)


def test_short_gaps_are_bridged_and_long_ones_kept_out_of_the_tie():
    md, vp, density = np.arange(200.0), np.full(200, 3000.0), np.full(200, 2500.0)
    density[20:22] = density[100:150] = np.nan
    logs = complete_logs(md, vp, np.full(200, np.nan), density, shear_relation("mudrock", NOTHING), GARDNER)
    assert np.flatnonzero(~logs.trusted).tolist() == list(range(100, 150))
    assert logs.density[[21, 120]] == pytest.approx([2500, 2294], abs=1)
