import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from strikeline import InputError
from strikeline._formats.wavelet import read_wavelet, read_wavelets, write_wavelets
from tests.formats.text.dialects import keys


def pulse(times, phase=50.0):
    return np.exp(-((times / 18) ** 2)) * np.cos(2 * np.pi * 0.03 * times + np.radians(phase))


TIMES = np.arange(-60, 81, 2.0)


def rows(*columns, delimiter=" "):
    return "\n".join(delimiter.join(f"{cell:.8f}" for cell in row) for row in zip(*columns, strict=True))


@pytest.mark.parametrize(
    "text",
    [
        rows(TIMES, pulse(TIMES)),
        rows(TIMES / 1000, pulse(TIMES), delimiter=";").replace(".", ","),
        rows(pulse(TIMES)[::-1], TIMES[::-1]),
        "Sample,Time (s),Amplitude\n" + rows(range(71), TIMES / 1000, pulse(TIMES), delimiter=","),
        f"WAVELET-NAME 30 Hz\nWAVELET-TFS -60.0\nSAMPLE-RATE 2.0\nWAVELET-DESC\n 1 2\nEOH\n"
        f"{rows(TIMES + 60, pulse(TIMES))}\nEOD",
        f"WAVELET-TFS -60.0\nSAMPLE-RATE 2.0\nEOH\n{rows(range(1, 72), pulse(TIMES))}\nEOD",
        f"WAVELET-TFS -0.06\nSAMPLE-RATE 0.002\nEOH\n{rows(pulse(TIMES))}\nEOD",
    ],
)
def test_a_stated_time_zero_is_kept(written, text):
    wavelet = read_wavelet(written(text), interval_ms=4)
    assert_allclose([wavelet.times_ms, wavelet.amplitudes], [TIMES, pulse(TIMES)], atol=1e-6)


@given(
    st.sampled_from([(41, 20), (40, 20), (40, 19), (40, 19.5)]),
    st.floats(-180, 180),
    st.sampled_from(["bare", "comma", "from 0"]),
)
def test_an_unstated_time_zero_is_found_for_odd_and_even_lengths_at_any_phase(written, shape, phase, form):
    times = 4.0 * (np.arange(shape[0]) - shape[1])
    text = rows(*[times - times[0]] * (form == "from 0"), pulse(times, phase))
    wavelet = read_wavelet(written(text.replace(".", "," if form == "comma" else ".")), interval_ms=4)
    assert_allclose([wavelet.times_ms, wavelet.amplitudes], [times, pulse(times, phase)], atol=1e-6)
    assert any("`zero_sample`" in text for text in wavelet.assumptions)


def test_a_causal_wavelet_keeps_its_times(written):
    times = np.arange(0, 200, 2.0)
    assert_allclose(read_wavelet(written(rows(times, pulse(times - 20)))).times_ms, times)


def test_a_lone_column_off_centre_needs_its_keys(written):
    times = np.arange(-40, 200, 2.0)
    path = written(rows(pulse(times)))
    with pytest.raises(InputError, match="`interval`"):
        read_wavelet(path)
    with pytest.raises(InputError, match="`zero_sample`"):
        read_wavelet(path, keys(interval=2))
    assert_allclose(read_wavelet(path, keys(interval=2, zero_sample=21), interval_ms=4).times_ms, times)


def test_a_missing_sample_is_refused(written):
    with pytest.raises(InputError, match="not evenly spaced"):
        read_wavelet(written(rows(np.delete(TIMES, 9), np.delete(pulse(TIMES), 9))))


def test_written_wavelets_read_back_by_name(tmp_path):
    write_wavelets(tmp_path / "w.csv", TIMES, {"angle_10": pulse(TIMES), "=1+1": -pulse(TIMES)})
    assert list(read_wavelets(tmp_path / "w.csv")) == ["angle_10", "_1_1"]
    assert_allclose(
        read_wavelet(tmp_path / "w.csv", keys(columns={"amplitude": 3})).amplitudes, -pulse(TIMES), rtol=1e-6
    )
    with pytest.raises(InputError, match=r"`columns\.amplitude`"):
        read_wavelet(tmp_path / "w.csv")
