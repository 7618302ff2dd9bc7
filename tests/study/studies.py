"""Small studies for the tests."""

from strikeline._study.files import example
from strikeline._study.schema import Study

SHALE = {"name": "Shale", "vp": 3600, "vs": 1950, "density": 2420, "thickness": 70}
SAND = {"name": "Sand", "vp": 3900, "vs": 2200, "density": 2460, "thickness": 48}
BASE = SHALE | {"name": "Base"}
WET = SAND | {"kind": "hudson", "crack_density": 0.06, "fluid": "water", "axis_azimuth": [20, 50]}
NO_SWEEPS = {"max_angles": [], "sectors": [], "signal_to_noise": [], "thicknesses": []}


def study_of(*layers, **tables):
    return Study.model_validate({"layers": layers, **tables})


def edited(name, **tables):
    """An example with some keys of its tables changed."""
    table = example(name).model_dump()
    return Study.model_validate(table | {key: table[key] | changes for key, changes in tables.items()})
