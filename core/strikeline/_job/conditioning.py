"""The `[conditioning]` table."""

from typing import Self

from pydantic import model_validator

from strikeline._job.section import Section, setting


class Conditioning(Section):
    """Removal of the overburden's imprint from the sectors. It is measured outside the zones."""

    align: bool = setting(False, "Align sectors", "Remove time shifts between sectors.", basic=True)
    balance: bool = setting(False, "Balance sectors", "Remove gain differences between sectors.", basic=True)
    spectra: bool = setting(False, "Balance spectra", "With `balance`, match the sectors' spectra too.", basic=True)
    smoothing: float | None = setting(
        None,
        "Lateral smoothing",
        "The radius over which shifts and gains are averaged. By default, what the noise calls for.",
        unit="bins",
        ge=0.5,
        le=20,
    )
    time_smoothing: float | None = setting(
        None,
        "Time smoothing",
        "The time over which shifts are averaged; gains take twice as long. By default, four dominant periods.",
        unit="ms",
        ge=10,
    )
    max_shift: float | None = setting(
        None,
        "Largest shift",
        "The most that a sector is moved. By default, a third of the dominant period.",
        unit="ms",
        gt=0,
        le=100,
    )

    @model_validator(mode="after")
    def _spectra_need_balance(self) -> Self:
        if self.spectra and not self.balance:
            raise ValueError("`spectra` refines `balance`: set `balance = true` too")
        return self
