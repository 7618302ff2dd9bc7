"""What all parts of the job schema share."""

import os
from pathlib import Path
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, Field

# Marks a key that names a file, so that forms offer a picker and moved files can be found again.
FilePath = Annotated[str, Field(min_length=1, json_schema_extra={"format": "path"})]


class Section(BaseModel):
    """One table of the job file."""

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)


def setting(default: Any, title: str, description: str, *, unit: str = "", basic: bool = False, **limits: Any) -> Any:
    """A key, with what its form field and its line in the reference need. A default of `...` makes it required.

    A default of None means that the value comes from the data. Forms show `basic` keys first.
    """
    return Field(
        default, title=title, description=description, json_schema_extra={"unit": unit, "basic": basic}, **limits
    )


def resolve_path(folder: Path, written: str) -> Path:
    """The file that a job in `folder` means, also where the job was written on Windows."""
    path = folder / Path(written).expanduser()
    if "\\" in written and os.sep != "\\" and not path.exists():
        path = folder / Path(written.replace("\\", "/")).expanduser()
    return path


class Bin(Section):
    """One bin, by its line numbers."""

    inline: int = setting(..., "Inline", "Inline number.", basic=True)
    crossline: int = setting(..., "Crossline", "Crossline number.", basic=True)
