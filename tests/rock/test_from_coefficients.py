import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from strikeline import Medium
from strikeline._rock.effective import Elastic, effective_parameters, expected_fourier, vertical_elastic
from strikeline._rock.fractures import hudson_weaknesses
from strikeline._rock.from_coefficients import cracks_from_fourier, vertical_from_effective


@given(st.floats(0, 0.1), st.floats(0, 1), st.floats(1.55, 2.0))
def test_fourier_coefficients_give_back_the_cracks_whatever_the_fluid(crack_density, fluid_factor, vpvs):
    rock = Medium.hudson(4200, 4200 / vpvs, 2500, crack_density, fluid_factor)
    vp, vs, _ = vertical_elastic(rock)
    fourier = expected_fourier(rock, (vs / vp) ** 2)
    cracks = cracks_from_fourier(fourier["vpvs"].b1, fourier["density"].b1, vs / vp)
    assert cracks == pytest.approx((crack_density, *hudson_weaknesses(crack_density, fluid_factor, 1 / vpvs)), abs=1e-6)


@given(st.floats(-3, 3), st.floats(-3, 3))
def test_wild_coefficients_still_give_a_possible_rock(b1_vpvs, b1_density):
    cracks = np.array(cracks_from_fourier(b1_vpvs, b1_density, 0.56))
    assert ((cracks >= 0) & (cracks < 1)).all()


def test_coefficients_of_the_wrong_sign_give_no_cracks():
    assert cracks_from_fourier(-0.02, -0.05, 0.56) == pytest.approx((0, 0, 0), abs=1e-12)


@given(st.floats(0, 0.3), st.floats(-0.1, 0.2), st.floats(0.2, 0.35))
def test_vti_rock_is_calculated_back_from_its_effective_parameters(epsilon, delta, k):
    effective = effective_parameters(Medium.vti(3300, 1700, 2420, epsilon, delta, 0.1), [0], k)
    found = vertical_from_effective(Elastic(*(values[0] for values in effective)), epsilon, delta, k)
    assert found == pytest.approx((3300, 1700, 2420), rel=1e-5)
