"""The `[export]` table."""

from typing import Literal

from pydantic import field_validator

from strikeline._job.section import Section, setting

MapFormat = Literal["csv", "png", "zmap", "irap", "geotiff", "shapefile"]


class Export(Section):
    """What a run writes."""

    maps: tuple[MapFormat, ...] = setting(
        ("csv", "png"),
        "Map formats",
        "The forms in which zone maps are written. `shapefile` holds strike sticks.",
        basic=True,
    )
    zones: tuple[str, ...] | None = setting(None, "Zones", "The zones whose maps are written. By default, all.")
    attributes: tuple[str, ...] | None = setting(
        None, "Map attributes", "The maps to write. By default, all in the CSV, and the main ones in other formats."
    )
    volumes: bool | tuple[str, ...] = setting(
        True, "Volumes", "The attributes to write as SEG-Y: a list, `true` for the main ones, or `false`.", basic=True
    )
    wells: bool = setting(
        True,
        "Wells",
        "Write the ties' pictures, wavelets, effective logs, synthetics and time-depth tables.",
        basic=True,
    )
    report: bool = setting(True, "Report", "Write the HTML report.", basic=True)
    stick_spacing: int | None = setting(
        None,
        "Stick spacing",
        "Bins from one strike stick to the next. By default, what gives 10,000 sticks at most.",
        unit="bins",
        ge=1,
    )

    @field_validator("maps", "attributes", "volumes", mode="before")
    @classmethod
    def _names_need_no_brackets(cls, value: object) -> object:
        """`--set export.maps=csv,zmap` spares the user the shell's quoting."""
        return [name.strip() for name in value.split(",") if name.strip()] if isinstance(value, str) else value

    @field_validator("zones", mode="before")
    @classmethod
    def _one_zone_needs_no_brackets(cls, value: object) -> object:
        return [value] if isinstance(value, str) else value
