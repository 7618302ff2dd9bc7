"""Time and peak memory of the other methods and of conditioning over a tenfold step in bins. Takes many minutes."""

from tests.benchmarks.scale import step


def main():
    step("conditioned sectored", (64, 64), (202, 203), {"conditioning.align": True, "conditioning.balance": True})
    step("joint", (48, 48), (152, 152), {"inversion.method": "joint"})
    for method in ("anneal", "heat-bath"):
        step(method, (24, 48), (24, 480), {"inversion.method": method})
