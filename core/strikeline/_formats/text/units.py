"""Units as files spell them."""

import re
import unicodedata

FOOT = 0.3048

# The customary spelling of each unit, then the others, as `_squeezed` leaves them.
_SPELLINGS = {
    "m": "meter meters metre metres mtr mtrs м метер метр mmd mkb mrkb mrt mtvd mss mtvdss mmsl mbrt mdf",
    "ft": "f feet foot fts usft ftus ft(us) usfeet ' ftkb ftmd ftss",
    "km": "",
    "cm": "",
    "in": "inch inches",
    "0.1in": "1in",
    "ms": "msec msecs millisecond milliseconds millisec mstwt",
    "s": "sec secs second seconds",
    "µs": "us usec usecs microsec microsecond microseconds mks мкс",
    "deg": "dega degree degrees degs ° º",
    "rad": "radian radians",
    "g/cm³": "g/cm3 g/cc g/c3 gm/cc gr/cc gcc gm/cm3 gr/cm3 gcm3 g/ccm gcm-3 grams/cc gram/cc gm/c3 sg kg/l t/m3 г/см3",
    "kg/m³": "kg/m3 k/m3 kgm3 kgm-3 кг/м3",
    "lb/ft³": "lb/ft3 lbm/ft3 lb/f3",
    "%": "pct percent pu",
    "1/GPa": "gpa-1",
    "µs/ft": "uspf usf",
    "µs/m": "uspm usm",
    "m/s": "mps ms-1",
    "ft/s": "fps",
}
_UNITS = {spelling: unit for unit, others in _SPELLINGS.items() for spelling in (unit.lower(), *others.split())}

METRES = {"m": 1.0, "ft": FOOT, "km": 1000.0, "cm": 0.01, "in": FOOT / 12, "0.1in": FOOT / 120}
MILLISECONDS = {"ms": 1.0, "s": 1000.0, "µs": 0.001}
VELOCITIES = {"m/s": 1.0, "km/s": 1000.0, "ft/s": FOOT, "m/ms": 1000.0, "ft/ms": 1000 * FOOT, "ft/µs": 1e6 * FOOT}
SLOWNESSES = {"µs/ft": 1e-6 / FOOT, "µs/m": 1e-6, "ms/m": 1e-3, "ms/ft": 1e-3 / FOOT, "s/m": 1.0, "s/km": 1e-3}
DENSITIES = {"g/cm³": 1000.0, "kg/m³": 1.0, "lb/ft³": 16.018463}


def standard_unit(written: str) -> str | None:
    """The customary spelling of a unit, or None if it is not one that we know."""
    unit = _squeezed(written)
    if unit in _UNITS:
        return _UNITS[unit]
    above, _, below = unit.replace("per", "/").replace("_", "/").partition("/")
    ratio = f"{_UNITS.get(above)}/{_UNITS.get(below)}"
    return ratio if ratio in VELOCITIES or ratio in SLOWNESSES else _UNITS.get(f"{above}/{below}")


def _squeezed(written: str) -> str:
    # `Âµ` is a micro sign that has been through the wrong code page, and `\ufffd` one that was lost there.
    unit = re.sub("Â?[µμΜ]|\ufffd|æ", "u", written.strip().strip("()[]{}")).replace("º", "°")
    return re.sub(r"[\s.^*]", "", unicodedata.normalize("NFKC", unit).lower())
