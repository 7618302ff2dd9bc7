import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import hilbert

from strikeline._reflectivity.traces import synthetic_traces

LAGS, TIMES = np.arange(-25, 26) * 4.0, 1000 + np.arange(60) * 4.0


def ricker(times_ms, frequency):
    square = (np.pi * frequency * times_ms / 1000) ** 2
    return (1 - 2 * square) * np.exp(-square)


@given(st.lists(st.floats(800, 1400), min_size=6, max_size=6))
def test_each_wavelet_sits_at_its_interfaces_true_time_also_outside_the_trace(times):
    times, frequencies = np.reshape(times, (2, 3)), np.array([[22], [30]])
    coefficients = np.random.default_rng(0).uniform(-0.2, 0.2, (2, 3, 2))
    expected = (coefficients[..., None] * ricker(TIMES - times[..., None, None], frequencies)).sum(axis=1)
    found = synthetic_traces(coefficients, times, ricker(LAGS, frequencies), 1000, 4, 60)
    np.testing.assert_allclose(found, expected, atol=3e-4)


def test_a_complex_coefficient_turns_the_phase():
    found = synthetic_traces(np.array([[0.6 + 0.8j]]), np.array([1120.0]), ricker(LAGS, 30), 1000, 4, 60)
    np.testing.assert_allclose(found[0], ((0.6 - 0.8j) * hilbert(ricker(TIMES - 1120, 30))).real, atol=2e-3)
