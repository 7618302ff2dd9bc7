"""Values on a regular map grid, as grid formats hold them."""

import re
from dataclasses import dataclass

import numpy as np

from strikeline._base.arrays import Floats
from strikeline._base.errors import InputError

_RUN_TOGETHER = re.compile(r"(?<=[\d.])-")


@dataclass(frozen=True, eq=False)
class Lattice:
    values: Floats  # (nx, ny); NaN where undefined
    origin: tuple[float, float]  # x, y of node [0, 0]
    spacing: tuple[float, float]
    rotation: float = 0.0  # degrees anticlockwise from east to the first axis; the second is 90° further

    def xy(self, i: np.ndarray, j: np.ndarray) -> tuple[Floats, Floats]:
        turn = np.radians(self.rotation)
        u, v = i * self.spacing[0], j * self.spacing[1]
        return self.origin[0] + u * np.cos(turn) - v * np.sin(turn), self.origin[1] + u * np.sin(turn) + v * np.cos(
            turn
        )


def node_values(text: str, shape: tuple[int, int], null: float, source: str) -> Floats:
    """The numbers in a grid file's body, the last index running fastest. Its header must count them rightly."""
    text = text.replace(",", " " if "." in text else ".").replace("D", "E")
    try:
        try:
            values = np.fromstring(text, sep=" ")
        except ValueError:
            values = np.fromstring(_RUN_TOGETHER.sub(" -", text), sep=" ")
    except ValueError:
        raise InputError(f"{source}: there is text among its grid values. Export the grid again.") from None
    return as_nodes(values, shape, null, source)


def as_nodes(values: Floats, shape: tuple[int, int], null: float, source: str) -> Floats:
    if min(shape) < 1 or len(values) != shape[0] * shape[1]:
        raise InputError(
            f"{source}: its header promises {shape[0]} × {shape[1]} nodes, but it holds {len(values)} values. "
            "It may be cut short: export the grid again."
        )
    return np.where(np.isclose(values, null, rtol=1e-6, atol=0) | ~(np.abs(values) < 1e20), np.nan, values).reshape(
        shape
    )


def header_numbers(cells: list[str], count: int, source: str) -> list[float]:
    try:
        numbers = [float(cell.replace("D", "E")) for cell in cells[:count]]
    except ValueError:
        numbers = []
    if len(numbers) < count or not np.isfinite(numbers).all():
        raise InputError(f"{source}: its grid header is damaged at `{' '.join(cells)[:60]}`. Export the grid again.")
    return numbers


def from_north_west(columns: Floats, west: float, east: float, south: float, north: float) -> Lattice:
    """A lattice from columns that each run from north to south, with the extent of its nodes."""
    nx, ny = columns.shape
    return Lattice(columns[:, ::-1], (west, south), ((east - west) / max(nx - 1, 1), (north - south) / max(ny - 1, 1)))
