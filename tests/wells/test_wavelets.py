import bruges
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strikeline._wells.wavelets import (
    band_spectra,
    mean_phase,
    ormsby,
    resampled,
    resized,
    ricker,
    rotate_phase,
    spectra,
    trimmed,
    wavelet_times,
)
from tests.wells.models import FINE_TIMES, fine_ricker, sampled, turned


def test_ricker_matches_bruges():
    ours = ricker(25, 2.0)
    theirs, _ = bruges.filters.ricker(None, None, 25, t=wavelet_times(len(ours), 0.002))
    assert ours == pytest.approx(theirs, abs=1e-12)


def test_ormsby_has_a_trapezoid_spectrum_and_a_peak_of_one():
    wavelet = ormsby((10, 20, 50, 80), 2.0, 600)
    frequencies, spectrum = spectra(wavelet, 2.0)
    assert wavelet[len(wavelet) // 2] == 1
    trapezoid = np.interp(frequencies, (10, 20, 50, 80), (0, 1, 1, 0))
    assert spectrum.real / np.interp(35, frequencies, spectrum.real) == pytest.approx(trapezoid, abs=0.04)


@given(st.floats(-179, 179))
def test_a_rotation_is_that_of_the_analytic_signal_and_is_measured_back(degrees):
    rotated = rotate_phase(ricker(28, 4.0), degrees)
    assert rotated == pytest.approx(sampled(turned(fine_ricker(28), degrees), len(rotated), 4.0), abs=1e-3)
    assert mean_phase(rotated) == pytest.approx(degrees, abs=0.1)


@pytest.mark.parametrize("step", [0.5, 2.0, 3.0, 4.0])
@pytest.mark.parametrize("count", [100, 101])
def test_an_imported_wavelet_is_the_same_at_any_interval_and_of_odd_or_even_length(step, count):
    true = turned(fine_ricker(25), 40)
    count = count + 2 * int(100 / step)
    times = (np.arange(count) - (count - 1) / 2) * step  # time zero lies between the samples of an even one
    found = resampled(times, np.interp(times, FINE_TIMES, true), 4.0)
    assert resized(found, 31) == pytest.approx(sampled(true, 31, 4.0), abs=2e-3)


def test_trimming_keeps_time_zero_and_the_energy():
    wavelet = rotate_phase(ricker(30, 2.0, 600), 60)
    short = trimmed(wavelet)
    assert len(short) < len(wavelet) / 3
    assert resized(short, len(wavelet)) == pytest.approx(wavelet, abs=3e-3)


def test_a_displayed_phase_spectrum_does_not_wrap_at_reversed_polarity():
    _, _, phase = band_spectra(rotate_phase(np.tile(ricker(30, 4.0), (2, 1)), [178, 184]), 4.0)
    assert np.nanmax(phase) - np.nanmin(phase) < 8
