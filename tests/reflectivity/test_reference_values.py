import csv
import json

import numpy as np
import pytest

from strikeline import Medium, pp_reflectivity
from strikeline._reflectivity.general import general_coefficients


def read_rows(shared, name):
    with (shared / "data" / "reflectivity" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def about_the_vertical(vp_vertical_kms, vs_fast_vertical_kms, rho_gcc, eps_V, delta_V, gamma, **_):
    return Medium.hti(vp_vertical_kms * 1e3, vs_fast_vertical_kms * 1e3, rho_gcc * 1e3, eps_V, delta_V, gamma)


def about_the_axis(vp_axis_kms, vs_axis_kms, rho_gcc, eps_axis, delta_axis, gamma, **_):
    return Medium.tti(vp_axis_kms * 1e3, vs_axis_kms * 1e3, rho_gcc * 1e3, eps_axis, delta_axis, gamma, tilt=90)


@pytest.mark.parametrize("build", [about_the_vertical, about_the_axis])
def test_both_exact_solvers_match_rugers_program(shared, build):
    media = {}
    for row in read_rows(shared, "su_models.csv"):
        key = row.pop("model"), row.pop("layer")
        media[key] = build(**{name: float(value) for name, value in row.items()})
        expected = [float(row[f"{name}_GPa"]) * 1e9 for name in media[key].moduli._fields]
        np.testing.assert_allclose(media[key].moduli, expected, rtol=1e-6)
    rows = read_rows(shared, "su_exact_rpp.csv")
    assert len(rows) == 1323
    for model in {row["model"] for row in rows}:
        azimuths, angles, expected = np.array([list(r.values())[1:] for r in rows if r["model"] == model], float).T
        upper, lower = media[model, "upper"], media[model, "lower"]
        np.testing.assert_allclose(
            pp_reflectivity(upper, lower, angles, azimuths).diagonal(), expected, atol=2e-6, rtol=0
        )
        general = general_coefficients(
            upper.broadcast_to(angles.shape), lower.broadcast_to(angles.shape), angles, azimuths
        )
        np.testing.assert_allclose(general, expected, atol=2e-6, rtol=0)


def test_turned_tilted_and_post_critical_cases_match(shared):
    for case in json.loads((shared / "data" / "reflectivity" / "rotated.json").read_text(encoding="utf-8")):
        upper, lower = (getattr(Medium, case[side].pop("kind"))(**case[side]) for side in ("upper", "lower"))
        found = pp_reflectivity(upper, lower, case["angles"], case["azimuths"])
        np.testing.assert_allclose(found.real, case["real"], atol=1e-9, rtol=0, err_msg=case["name"])
        np.testing.assert_allclose(abs(found), case["modulus"], atol=1e-9, rtol=0, err_msg=case["name"])


def test_thomsens_measured_rocks_are_accepted_and_reflect_as_their_impedances_say(shared):
    names = "vp0_ms", "vs0_ms", "rho_gcc", "epsilon", "delta", "gamma"
    table = np.array([[row[name] for name in names] for row in read_rows(shared, "thomsen1986_table1.csv")], float)
    table[:, 2] *= np.where(table[:, 2] < 100, 1000, 1)
    rocks, impedance = Medium.vti(*table.T), table[:, 0] * table[:, 2]
    found = pp_reflectivity(rocks[:-1], rocks[1:], [0, 20, 40])[..., 0]
    np.testing.assert_allclose(found[:, 0], np.diff(impedance) / (impedance[1:] + impedance[:-1]), atol=1e-12)
    assert (abs(found) <= 1 + 1e-9).all()
