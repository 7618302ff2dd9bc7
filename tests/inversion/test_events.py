import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strikeline import Medium
from strikeline._base.azimuth import difference
from strikeline._inversion.events import amplitudes_at, fit_event, pick_times
from strikeline._reflectivity.coefficients import stack_reflectivity
from strikeline._survey.stacks import StackLayout
from strikeline._survey.time_axis import TimeAxis

TIME = TimeAxis(1000.0, 4.0, 80)


def layout_of(angles=(10, 20, 30, 40), azimuths=(15, 45, 75, 105, 135, 165)):
    return StackLayout.of(np.tile(angles, len(azimuths)), np.repeat(azimuths, len(angles)))


def ricker_events(amplitudes, times_ms):
    phase = (np.pi * 25 * (TIME.times - np.reshape(times_ms, (-1, 1))) / 1000) ** 2
    return (np.reshape(amplitudes, (-1, 1)) * (1 - 2 * phase) * np.exp(-phase)).astype(np.float32)


@given(st.floats(1120, 1200), st.floats(-6, 6), st.sampled_from([1, -1]))
def test_a_pick_finds_the_time_and_amplitudes_of_an_event_between_samples(true_ms, miss_ms, sign):
    amplitudes = sign * np.array([1.0, 0.8, 0.5])
    traces = ricker_events(amplitudes, true_ms)
    picks = pick_times(traces, TIME, true_ms + miss_ms)
    assert picks == pytest.approx(true_ms, abs=0.3)
    assert amplitudes_at(traces, TIME, picks) == pytest.approx(amplitudes, rel=0.005)


def test_a_pick_snaps_to_the_lobe_that_is_asked_for():
    traces = ricker_events([1.0], 1150)
    side_lobe = 1000 * np.sqrt(1.5) / (np.pi * 25)
    assert pick_times(traces, TIME, 1153, "trough") == pytest.approx(1150 + side_lobe, abs=0.4)
    assert pick_times(traces, TIME, 1164, "peak") == pytest.approx(1150, abs=0.3)
    assert pick_times(traces, TIME, 1153, "none") == 1153


def test_following_picks_each_trace_of_an_event_that_is_not_flat():
    times = np.array([1147.0, 1150, 1153.5, 1150])
    traces = ricker_events([-1, -1, -1, np.nan], times)
    picks = pick_times(traces, TIME, 1149, follow=True)
    assert picks[:3] == pytest.approx(times[:3], abs=0.3)
    assert amplitudes_at(traces, TIME, picks) == pytest.approx([-1, -1, -1, np.nan], rel=0.005, nan_ok=True)


def test_a_pick_outside_the_traces_has_no_amplitudes_and_no_curves():
    layout = layout_of()
    traces = ricker_events(np.ones(24), 1150)
    fit = fit_event(amplitudes_at(traces, TIME, pick_times(traces, TIME, 500)), layout)
    assert np.isnan(fit.amplitudes).all()
    assert fit.far_variation is None


@given(st.floats(0, 180), st.sampled_from([1, -1]))
def test_the_curves_recover_rugers_terms_from_uneven_sectors_with_a_gap(axis, sign):
    layout = layout_of(azimuths=(5, 30, 80, 100, 150))

    def ruger(angles, azimuths):
        return sign * (0.2 + (-0.1 + 0.08 * np.cos(np.radians(azimuths - axis)) ** 2) * np.sin(np.radians(angles)) ** 2)

    amplitudes = ruger(layout.angles, layout.azimuths)
    amplitudes[7] = np.nan
    fit, azimuths, angles = fit_event(amplitudes, layout), np.arange(0, 180, 7), np.arange(45)
    assert fit.against_azimuth(azimuths) == pytest.approx(ruger(layout.range_angles[:, None], azimuths))
    assert fit.against_angle(angles) == pytest.approx(ruger(angles, layout.sector_azimuths[:, None]))
    assert fit.intercept_and_gradient[0] == pytest.approx(sign * 0.2)
    assert difference(fit.far_variation.azimuth, axis + 90 * (sign < 0)) == pytest.approx(0, abs=1e-6)
    assert fit.far_variation.size == pytest.approx(0.04 * np.sin(np.radians(40)) ** 2)


def test_cos_4_omega_and_curvature_fit_the_linear_coefficients_of_cracked_rock():
    layout = layout_of(angles=(5, 15, 25, 35, 45))
    cap = Medium.isotropic(vp=3500, vs=1900, density=2400)
    rock = Medium.hudson(vp=3900, vs=2250, density=2480, crack_density=0.08, fluid_factor=0, axis_azimuth=62)
    amplitudes = stack_reflectivity(cap, rock, layout.angles, layout.azimuths, "linear")
    fit, table = fit_event(amplitudes, layout, fourth_order=True), amplitudes.reshape(6, 5)
    assert fit.against_azimuth(layout.sector_azimuths) == pytest.approx(table.T, abs=2e-4)
    assert fit.against_angle(layout.range_angles) == pytest.approx(table, abs=1e-9)
    assert fit.far_variation.azimuth == pytest.approx(62, abs=0.1)


def test_the_stated_error_of_the_azimuth_matches_its_scatter():
    layout, random = layout_of(), np.random.default_rng(1)
    clean = 1 + 0.2 * np.cos(2 * np.radians(layout.azimuths - 70))
    found = [fit_event(clean + random.normal(0, 0.04, 24), layout).far_variation for _ in range(300)]
    assert np.mean([far.azimuth_sd for far in found]) == pytest.approx(np.std([far.azimuth for far in found]), rel=0.12)


@pytest.mark.parametrize("azimuths", [(0,), (20, 110, 200)])
def test_fewer_than_three_directions_give_curves_in_angle_only(azimuths):
    layout = layout_of(azimuths=azimuths)
    fit = fit_event(0.1 - 0.3 * np.sin(np.radians(layout.angles)) ** 2, layout)
    assert fit.far_variation is None
    assert fit.intercept_and_gradient == pytest.approx((0.1, -0.3))
