"""The `[background]` and `[inversion]` tables."""

from typing import Literal, Self

from pydantic import model_validator

from strikeline._job.annealing import Anneal, HeatBath
from strikeline._job.joint import Joint
from strikeline._job.section import Bin, Section, setting
from strikeline._job.sectored import Sectored

Method = Literal["sectored", "anneal", "heat-bath", "joint"]


class Background(Section):
    """The low-frequency model, interpolated from the wells along the horizons."""

    high_cut: float | None = setting(
        None,
        "High cut",
        "The logs' top frequency. By default, where the wavelets' band begins.",
        unit="Hz",
        basic=True,
        gt=0,
    )
    distance_power: float = setting(
        2.0, "Distance power", "A well's weight falls with this power of distance.", gt=0, le=8
    )


class Area(Section):
    """A rectangle of bins. Equal first and last numbers give a line or a bin."""

    inlines: tuple[int, int] | None = setting(None, "Inlines", "First and last inline. By default, all.", basic=True)
    crosslines: tuple[int, int] | None = setting(
        None, "Crosslines", "First and last crossline. By default, all.", basic=True
    )


class Inversion(Section):
    """The method and its reach."""

    method: Method = setting("sectored", "Method", "The inversion method.", basic=True)
    window: tuple[float, float] | None = setting(
        None,
        "Time window",
        "First and last time. By default, the horizons with a margin, or else the logs.",
        unit="ms",
        basic=True,
    )
    area: Area = setting(Area(), "Area", "Limits the run to a bin, a line or a rectangle.")
    horizon_shifts: dict[str, float] = setting(
        {},
        "Horizon shifts",
        "Time added to a horizon, by name, where it was not picked on the zone's boundary.",
        unit="ms",
    )
    seed: int = setting(0, "Seed", "Fixes the random numbers of a stochastic method.", ge=0)
    monitor: Bin | None = setting(
        None, "Monitored bin", "The bin whose progress is recorded. By default, the first well's."
    )
    sectored: Sectored = setting(Sectored(), "Sectored", "Settings of `sectored`.")
    anneal: Anneal = setting(Anneal(), "Simultaneous annealing", "Settings of `anneal`.")
    heat_bath: HeatBath = setting(HeatBath(), "Heat bath", "Settings of `heat-bath`.")
    joint: Joint = setting(Joint(), "Joint", "Settings of `joint`.")

    @model_validator(mode="after")
    def _window_runs_down(self) -> Self:
        if self.window and self.window[0] >= self.window[1]:
            raise ValueError("`window` must give the earlier time first")
        return self
