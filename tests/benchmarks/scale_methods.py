"""Time and peak memory of the other methods and of conditioning, over a tenfold step in bins. Takes minutes."""

from tests.benchmarks.scale import step


def main():
    """Each smaller survey already fills two threads with whole blocks. The annealers get short schedules."""
    step("conditioned", (64, 64), (64, 640), {"conditioning.align": True, "conditioning.balance": True})
    step("joint", (24, 144), (24, 1440), {"inversion.method": "joint"})
    step("anneal", (20, 60), (20, 600), {"inversion.method": "anneal", "inversion.anneal.sweeps": 20})
    step("heat-bath", (20, 60), (20, 600), {"inversion.method": "heat-bath", "inversion.heat_bath.iterations": 4})
