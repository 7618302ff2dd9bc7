"""What the benchmarks share."""

import time
from pathlib import Path

# Reference data, which users do not have: a benchmark that uses it falls back on a generated survey.
DOME = Path(__file__).resolve().parents[3] / "shared" / "data" / "dome"


def best_time(work, repeats=5):
    """The least wall time of `work()`, in seconds, after one call to warm up."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def report(label, value, unit="", at_least=None, at_most=None):
    verdict = ""
    if at_least is not None:
        verdict = f"at least {at_least:g}: {'met' if value >= at_least else 'MISSED'}"
    if at_most is not None:
        verdict = f"at most {at_most:g}: {'met' if value <= at_most else 'MISSED'}"
    print(f"  {label:66}{value:10.4g} {unit:6}{verdict}", flush=True)
