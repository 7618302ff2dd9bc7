"""The exact HTI coefficient against bruges' isotropic Zoeppritz, for each coefficient."""

import numpy as np
from bruges.reflection import zoeppritz_rpp

from strikeline import Medium, pp_reflectivity
from strikeline._reflectivity.hti_kernel import hti_coefficients, pack_layers, pack_rays
from tests.benchmarks.measure import best_time, report

INTERFACES = 5000
ANGLES, AZIMUTHS = np.linspace(5, 40, 8), np.arange(0, 180, 30)


def main() -> None:
    rng = np.random.default_rng(0)
    vp, vs, density = (mean * rng.uniform(0.9, 1.1, INTERFACES + 1) for mean in (3800, 2100, 2450))
    rocks = Medium.linear_slip(vp, vs, density, *rng.uniform(0, [0.2, 0.2, 180], (INTERFACES + 1, 3)).T)
    upper, lower = rocks[:-1], rocks[1:]
    angles, azimuths = np.repeat(ANGLES, len(AZIMUTHS)), np.tile(AZIMUTHS, len(ANGLES))

    def nanoseconds(work):
        return best_time(work, repeats=9) / (INTERFACES * len(angles)) * 1e9

    def kernel_time(dtype):
        arrays = pack_layers(upper, dtype), pack_layers(lower, dtype), pack_rays(angles, azimuths, dtype)
        out = np.empty((INTERFACES, len(angles)), dtype)
        return nanoseconds(lambda: hti_coefficients(*arrays, out))

    peer = nanoseconds(lambda: zoeppritz_rpp(vp[:-1], vs[:-1], density[:-1], vp[1:], vs[1:], density[1:], angles))
    report("bruges' zoeppritz_rpp", peer, "ns")
    for label, time, target in (
        ("kernel, float64", kernel_time(np.float64), 50),
        ("kernel, float32", kernel_time(np.float32), 50),
        ("pp_reflectivity", nanoseconds(lambda: pp_reflectivity(upper, lower, ANGLES, AZIMUTHS)), 25),
    ):
        report(label, time, "ns")
        report(f"{label}: speed over bruges'", peer / time, "×", at_least=target)
