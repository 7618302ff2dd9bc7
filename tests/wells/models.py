"""Layered wells and their traces, made by a direct sum over the beds, so as to share no sampling with a tie."""

import numpy as np
from scipy import signal

from strikeline._reflectivity.coefficients import stack_reflectivity
from strikeline._rock.medium import Medium
from strikeline._survey.stacks import StackLayout
from strikeline._survey.time_axis import TimeAxis
from strikeline._wells.logs import Logs
from strikeline._wells.rock import WellRock
from strikeline._wells.sample import TieSample
from strikeline._wells.statistical import autocorrelations

FINE_MS = 0.05
FINE_TIMES = np.arange(-8000, 8001) * FINE_MS


def fine_ricker(frequency=28.0):
    squared = (np.pi * frequency * FINE_TIMES / 1000) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def fine_trapezoid(corners=(5, 10, 45, 60)):
    spectrum = np.interp(np.fft.rfftfreq(len(FINE_TIMES), FINE_MS / 1000), corners, [0, 1, 1, 0])
    wavelet = np.fft.fftshift(np.fft.irfft(spectrum, len(FINE_TIMES)))
    return wavelet / wavelet.max()


def turned(fine, degrees):
    return np.real(signal.hilbert(fine) * np.exp(1j * np.radians(degrees)))


def sampled(fine, samples, dt_ms):
    return np.interp((np.arange(samples) - samples // 2) * dt_ms, FINE_TIMES, fine)


def measured_logs(md, vp, vs, density):
    return Logs(md, vp, vs, density, dict.fromkeys(("vp", "vs", "density"), np.ones(len(md), bool)))


def layered_well(
    wavelet, seed=0, shift=0.0, dt_ms=4.0, length_ms=600, noise=0.2, log_noise=0.0, angles=(10, 20, 30), azimuths=(0,)
):
    """A `TieSample` and its traces' autocorrelation. `wavelet` is fine, or a function of the angle that gives one."""
    random = np.random.default_rng(seed)
    tops = 800 + np.cumsum(random.exponential(5, (length_ms + 400) // 4))
    scatter = signal.lfilter([1], [1, -0.7], random.normal(size=(3, len(tops) + 1)))
    beds = np.exp(np.array([[0.03, 0, 0], [0.03, 0.02, 0], [0.006, 0, 0.008]]) @ scatter) * [[3600], [1900], [2400]]
    layout = StackLayout.of(np.tile(angles, len(azimuths)), np.repeat(azimuths, len(angles)))
    rocks = Medium.isotropic(*beds)
    coefficients = np.real(stack_reflectivity(rocks[:-1], rocks[1:], layout.angles, layout.azimuths, "linear"))

    axis = TimeAxis(940.0, dt_ms, int((length_ms + 120) / dt_ms))
    traces = np.empty((len(layout), axis.samples))
    for stack, angle in enumerate(layout.angles):
        fine = wavelet(angle) if callable(wavelet) else wavelet
        clean = np.interp(axis.times[:, None] - tops - shift, FINE_TIMES, fine) @ coefficients[:, stack]
        kernel = sampled(fine, 2 * int(100 / dt_ms) + 1, dt_ms)
        hiss = np.convolve(random.normal(size=axis.samples + len(kernel) - 1), kernel, "valid")
        traces[stack] = clean + hiss * noise * clean.std() / hiss.std()

    times = np.arange(1000, 1000 + length_ms, 0.25)
    logged = beds[:, np.searchsorted(tops, times)] * np.exp(log_noise * random.normal(size=(3, len(times))))
    rock = WellRock.isotropic(measured_logs(np.cumsum(logged[0]) * 0.25 / 2000, *logged))
    sample = TieSample(rock, times, layout, axis, (-np.inf, np.inf), traces, (-60.0, 60.0), np.empty(0))
    by_stack = autocorrelations(traces[None], round(250 / dt_ms))
    return sample, by_stack.reshape(len(azimuths), len(angles), -1).sum(axis=0)


def wavelet_error(found, fine, dt_ms=4.0):
    """The rms difference over the true rms, counting any tails that `found` lacks."""
    samples = max(found.shape[-1], 2 * int(300 / dt_ms) + 1)
    true = sampled(fine, samples, dt_ms)
    return np.linalg.norm(np.pad(found, (samples - len(found)) // 2) - true) / np.linalg.norm(true)
