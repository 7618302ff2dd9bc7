"""The claims of Mesdag's paper on effective elastic parameters."""

import numpy as np
import pytest

from strikeline._base.azimuth import difference
from strikeline._study.chain import Chain, on_branch
from strikeline._study.files import example
from strikeline._study.model import Model
from strikeline._study.sheets.forward import mismatch
from strikeline._study.sheets.further import other_method
from strikeline._study.sheets.inverse import layer_figures
from tests.study.studies import BASE, SAND, SHALE, WET, edited, study_of

DRY, UPPER, LOWER, SLIP = 1, 3, 4, 5  # layers of `three-layer`
VTI = {"kind": "vti", "epsilon": 0.12, "delta": 0.05, "gamma": 0.1}
HTI = {"kind": "hti", "epsilon_v": -0.08, "delta_v": -0.1, "gamma": 0.07, "axis_azimuth": 25}
TTI = VTI | {"kind": "tti", "tilt": 40, "axis_azimuth": 110}


@pytest.fixture(scope="module")
def chain():
    return Chain(Model(edited("three-layer", survey={"positions": 5})))


def middle_of(model, layer):
    """The sample in the middle of a layer, at each position."""
    times = model.bounds[:, layer : layer + 2].mean(axis=1)
    return np.arange(len(times)), np.rint((times - model.time.start_ms) / model.time.dt_ms).astype(int)


@pytest.mark.parametrize(
    ("upper", "lower"),
    [(VTI, VTI | {"epsilon": 0.03}), (HTI, HTI | {"axis_azimuth": 80}), (TTI, TTI | {"tilt": 70}), (HTI, TTI)],
    ids=["vti", "hti", "tti", "mixed"],
)
def test_effective_parameters_give_the_linear_anisotropic_synthetics(upper, lower):
    second = SAND | {"name": "Second", "vp": 3750}
    survey = {"angles": [5, 30, 55], "positions": 1}
    model = Model(study_of(SHALE, SAND | upper, second | lower, BASE, survey=survey))
    isotropic = Model(study_of(SHALE, SAND, second, BASE, survey=survey)).stacks("linear")
    linear = model.stacks("linear")
    assert model.stacks("effective") == pytest.approx(linear, abs=1e-12)
    assert np.abs(linear - isotropic).max() > 0.01


def test_effective_parameters_as_first_published_give_rugers_synthetics():
    assert mismatch(Model(example("logs"))) < 1e-12


def test_linear_synthetics_leave_the_exact_ones_as_the_angle_grows():
    near, far = (
        mismatch(Model(study_of(SHALE, WET, BASE, survey={"angles": [angle], "positions": 1}))) for angle in (10, 50)
    )
    assert near < 0.02 < 0.1 < far


def test_for_dry_cracks_density_has_a_small_b2_and_a_b1_several_times_that_of_vpvs(chain):
    found, axis = chain.sector_analysis, chain.model.rocks.axis_azimuth[:, None]
    (vpvs, density), (_, density_b2) = (values[0, :, DRY] for values in (found.b1(axis), found.b2(axis)))
    assert abs(density_b2) < 0.05 * density
    assert density > 5 * -vpvs > 0


def test_the_sectors_fourier_analysis_finds_the_expected_coefficients(chain):
    b1 = chain.sector_analysis.b1(chain.model.rocks.axis_azimuth[:, None])
    assert b1[:, 0] == pytest.approx(chain.model.truth["b1_vpvs"], abs=1e-6)
    assert b1[:, 1] == pytest.approx(chain.model.truth["b1_density"], abs=1e-6)


def test_a_wrong_sign_turns_the_azimuth_by_a_right_angle(chain):
    azimuth = on_branch(chain.sector_analysis.first[:, 0], -1).azimuth
    errors = np.abs(difference(azimuth, chain.model.truth["axis_azimuth"]))
    assert errors[:, [DRY, UPPER, LOWER]] == pytest.approx(0, abs=0.01)
    assert errors[:, SLIP] == pytest.approx(90, abs=0.01)


def test_with_the_right_trends_the_inversion_finds_b1(chain):
    model = chain.model
    for layer in (UPPER, LOWER, SLIP):
        found = np.abs(chain.right_trend[:, 0][middle_of(model, layer)])
        assert found == pytest.approx(np.abs(model.truth["b1_vpvs"][:, layer]), rel=0.15)


def test_an_interface_where_only_the_azimuth_changes_is_recovered(chain):
    model = chain.model
    assert np.ptp(model.truth["axis_azimuth"][-1, [UPPER, LOWER]]) == 60
    by_trend, final = on_branch(chain.right_trend[:, 0], -1).azimuth, chain.final.volumes["axis_azimuth"][0]
    for layer in (UPPER, LOWER):
        for found in (by_trend, final):
            errors = difference(found[middle_of(model, layer)], model.truth["axis_azimuth"][:, layer])
            assert errors == pytest.approx(0, abs=3)


def test_one_isotropic_trend_turns_the_azimuth_in_the_side_lobes(chain):
    model = chain.model
    azimuth = on_branch(chain.one_trend[0, :, 1], 1).azimuth
    top = round((model.interfaces[0, 0] - model.time.start_ms) / model.time.dt_ms)
    errors = np.abs(difference(azimuth[:, [top - 3, top + 3]], model.truth["axis_azimuth"][:, DRY, None]))
    assert errors[:, 0] == pytest.approx(90, abs=3)
    assert errors[:, 1] == pytest.approx(0, abs=3)


def test_peak_to_trough_amplitudes_measure_the_contrasts_of_b1(chain):
    picks = chain.picks
    assert picks.contrasts[:, 0] == pytest.approx(picks.true_contrasts, rel=0.2)
    assert difference(picks.azimuths[:, 0], chain.model.truth["axis_azimuth"][:, DRY]) == pytest.approx(0, abs=3)


def test_the_second_pass_restores_b1_where_the_first_does_not(chain):
    for name, figures in layer_figures(chain).items():
        for attribute in ("b1_vpvs", "b1_density"):
            assert figures[attribute]["final"] == pytest.approx(figures[attribute]["true"], rel=0.15), name
        assert figures["b1_density"]["first_pass"] != pytest.approx(figures["b1_density"]["true"], rel=0.15), name


def test_crack_density_follows_from_the_inverted_coefficients(chain):
    assert layer_figures(chain)["Dry cracks"]["crack_density"]["final"] == pytest.approx(0.04, rel=0.15)


def test_another_method_inverts_the_same_stacks():
    survey = {"positions": 4, "inlines": 2, "signal_to_noise": 30}
    chain = Chain(Model(study_of(SHALE, WET, BASE, survey=survey, analysis={"method": "joint"})))
    assert chain.other_method.maps["axis_azimuth"][0, :, 0] == pytest.approx([20, 30, 40, 50], abs=5)
    assert "turned by 90° in 0% of the bins" in other_method(chain).caption


def test_ignoring_vti_makes_density_too_low_and_calculating_back_mends_it():
    survey = {"angles": [5, 20, 35, 45], "sectors": [0], "positions": 1, "reflectivity": "linear"}
    chain = Chain(Model(study_of(SHALE, SAND | VTI, BASE, survey=survey, analysis={"noise": False})))
    logs, (_, (sample,)) = chain.vti_logs, middle_of(chain.model, 1)
    ignored, effective, restored = (
        rock.density[sample - 4 : sample + 5].mean() / SAND["density"]
        for rock in (logs.ignored, logs.effective, logs.restored)
    )
    assert ignored < 0.98
    assert effective == pytest.approx(np.exp(-0.12), abs=0.01)
    assert restored == pytest.approx(1, abs=0.01)
