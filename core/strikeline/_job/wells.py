"""The `[[wells]]`, `[tie]` and `[wavelet]` tables."""

from strikeline._job.section import Bin, FilePath, Section, setting
from strikeline._job.tables import TableFile


class Well(Section):
    """One well."""

    name: str | None = setting(None, "Name", "By default, the name in the LAS file.", basic=True)
    logs: FilePath = setting(..., "Logs", "The LAS file.", basic=True)
    checkshot: FilePath | TableFile | None = setting(None, "Checkshot", "A time-depth table or LAS file.", basic=True)
    deviation: FilePath | TableFile | None = setting(None, "Deviation", "The survey of a deviated well.", basic=True)
    tops: FilePath | TableFile | None = setting(None, "Tops", "A table of formation tops.", basic=True)
    x: float | None = setting(None, "X", "Easting of the wellhead.", basic=True)
    y: float | None = setting(None, "Y", "Northing of the wellhead.", basic=True)
    at: Bin | None = setting(None, "Bin", "The bin to tie at, in place of `x` and `y`.")
    kb: float | None = setting(None, "Kelly bushing", "Height of zero MD above sea level.", unit="m", basic=True)
    curves: dict[str, str] = setting({}, "Curves", "The mnemonic to use for a log.")
    units: dict[str, str] = setting({}, "Units", "The true unit of a mnemonic.")


class Tie(Section):
    """How wells are tied to the seismic data."""


class Wavelet(Section):
    """Where the wavelets come from."""

    ricker: float | None = setting(None, "Ricker", "Peak frequency of a Ricker wavelet.", unit="Hz", basic=True, gt=0)
