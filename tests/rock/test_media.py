import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strikeline import InputError, Medium
from strikeline._rock import fractures
from strikeline._rock.effective import effective_parameters, expected_fourier, vertical_elastic

HOST = {"vp": 3900.0, "vs": 2250.0, "density": 2480.0}
M, MU, RATIO = 2480 * 3900.0**2, 2480 * 2250.0**2, 2250 / 3900
weaknesses = st.floats(0.001, 0.7)


@given(weaknesses, weaknesses)
def test_linear_slip_adds_the_fractures_compliance_to_the_hosts(normal, tangential):
    zn, zt = fractures.compliances_from_weaknesses(normal, tangential, M, MU)
    rock = Medium.linear_slip(**HOST, normal_weakness=normal, tangential_weakness=tangential)
    excess = np.linalg.inv(rock.stiffness) - np.linalg.inv(Medium.isotropic(**HOST).stiffness)
    np.testing.assert_allclose(excess, np.diag([zn, 0, 0, 0, zt, zt]), atol=1e-22)
    np.testing.assert_allclose(fractures.weaknesses_from_compliances(zn, zt, M, MU), (normal, tangential))


@given(weaknesses, weaknesses)
def test_thomsen_parameters_and_logged_velocities_lead_back_to_the_same_rock(normal, tangential):
    rock = Medium.linear_slip(**HOST, normal_weakness=normal, tangential_weakness=tangential, axis_azimuth=25)
    vp, vs, density = vertical_elastic(rock)
    thomsen = fractures.thomsen_from_weaknesses(normal, tangential, RATIO)
    np.testing.assert_allclose(Medium.hti(vp, vs, density, *thomsen, 25).stiffness, rock.stiffness, atol=1)
    found = fractures.weaknesses_from_thomsen(thomsen.epsilon_v, thomsen.gamma, vs / vp)
    np.testing.assert_allclose(found, (normal, tangential))
    assert fractures.host_vp(vp, vs, normal) == pytest.approx(3900)


@given(st.floats(0.001, 0.15), st.floats(0, 1))
def test_weaknesses_give_back_crack_density_and_fluid(cracks, fluid):
    normal, tangential = fractures.hudson_weaknesses(cracks, fluid, RATIO)
    assert fractures.crack_density_of(tangential, RATIO) == pytest.approx(cracks)
    assert fractures.fluid_factor_of(normal, tangential, RATIO) == pytest.approx(fluid)


def test_water_stiffens_thin_cracks_most():
    found = fractures.fluid_factor_of_fill(2.25e9, [0.001, 0.01, 0.1], MU, RATIO)
    np.testing.assert_allclose(found, [0.01, 0.1, 0.5], rtol=0.2)


def test_a_tilted_axis_points_down_toward_its_azimuth():
    rock = Medium.tti(**HOST, epsilon=0.2, delta=0.1, gamma=0.1, tilt=30, axis_azimuth=90)
    for direction, stretch in (([0, 0.5, 0.75**0.5], 1), ([0, 0.75**0.5, -0.5], 1.4), ([1, 0, 0], 1.4)):
        assert np.einsum("ijkl,i,j,k,l", rock.tensor, *[direction] * 4) == pytest.approx(M * stretch)


@pytest.mark.parametrize(
    ("kind", "change", "named"),
    [
        ("isotropic", {"vp": [3900, -1]}, r"`vp` is -1 at index \[1\]"),
        ("isotropic", {"vs": 3500}, "`vs` is 3500.*bulk modulus"),
        ("isotropic", {"density": np.nan}, "`density` is nan"),
        ("isotropic", {"vs": "fast"}, "`vs` must be a real number"),
        ("isotropic", {"vp": [3900] * 2, "vs": [2000] * 3}, r"`vp` \(2,\), `vs` \(3,\)"),
        ("hti", {"delta_v": -0.4}, "`delta_v` is -0.4"),
        ("hti", {"epsilon_v": -0.45}, "`epsilon_v`.*positive definite"),
        ("hti", {"gamma": -0.4}, "`gamma` makes a shear wave faster"),
        ("vti", {"gamma": -0.5}, "`gamma` is -0.5"),
        ("tti", {"delta": 2}, "`delta`.*positive definite"),
        ("linear_slip", {"normal_weakness": 1}, "`normal_weakness` is 1"),
        ("linear_slip", {"tangential_weakness": -0.1}, "`tangential_weakness` is -0.1"),
        ("hudson", {"crack_density": 0.3}, "`crack_density` is 0.3"),
        ("hudson", {"fluid_factor": 1.5}, "`fluid_factor` is 1.5"),
    ],
)
def test_an_unphysical_rock_is_refused_by_name(kind, change, named):
    with pytest.raises(InputError, match=named):
        getattr(Medium, kind)(**{**HOST, **change})


def test_fourier_coefficients_in_the_thomsen_form_match_their_closed_forms():
    e, d, g, k = -0.07, -0.11, 0.09, 0.3
    found = expected_fourier(Medium.hti(**HOST, epsilon_v=e, delta_v=d, gamma=g, axis_azimuth=50), k, "thomsen")
    slope, shear = 4 * k - 1, d + 8 * k * g
    vpvs = np.array([slope * (3 * e + d) + 4 * shear, 4 * (slope * e + shear), slope * (e - d)]) / (64 * k)
    np.testing.assert_allclose(found["vpvs"], vpvs + np.array([-np.log(RATIO), 0, 0]))
    np.testing.assert_allclose(found["s_impedance"][1:], -vpvs[1:])
    np.testing.assert_allclose(found["density"], [np.log(2480) - (3 * e + d) / 8, -e / 2, (d - e) / 8])


@pytest.mark.parametrize(("fluid", "sign"), [(0, 1), (1, -1)])
def test_liquid_and_dry_cracks_give_vpvs_opposite_signs(fluid, sign):
    rock = Medium.hudson(3900, 2100, 2480, crack_density=0.06, fluid_factor=fluid, axis_azimuth=70)
    azimuths = np.arange(0, 180, 7.0)
    vp, vs, density = effective_parameters(rock, azimuths, 0.29)
    b0, b1, b2 = expected_fourier(rock, 0.29)["vpvs"]
    turn = np.radians(azimuths - 70)
    np.testing.assert_allclose(np.log(vp / vs), b0 + b1 * np.cos(2 * turn) + b2 * np.cos(4 * turn), atol=1e-4)
    np.testing.assert_allclose(vp * density, vertical_elastic(rock).vp * 2480)
    assert np.sign(b1) == sign
