"""The `[seismic]` table."""

from strikeline._job.section import FilePath, Section, setting


class Stack(Section):
    """One angle-azimuth stack."""

    path: FilePath = setting(..., "File", "The SEG-Y file.", basic=True)
    angle: float = setting(..., "Angle", "Mean angle of incidence.", unit="°", basic=True, ge=0, lt=90)
    azimuth: float | None = setting(None, "Azimuth", "Mean source-to-receiver azimuth.", unit="°", basic=True)


class Seismic(Section):
    """The seismic data: stacks, or gathers."""

    stacks: FilePath | tuple[Stack, ...] | None = setting(
        None, "Stacks", "A file pattern with `{angle}` and `{azimuth}` in it, or a list of stacks.", basic=True
    )
    gathers: FilePath | None = setting(None, "Gathers", "A SEG-Y file of gathers.", basic=True)
    headers: dict[str, int] = setting({}, "Header fields", "The byte of each trace-header field.")
    angle_stacks: tuple[tuple[float, float], ...] | None = setting(
        None, "Angle ranges", "The ranges into which gathers are stacked.", unit="°", basic=True
    )
