"""ZMAP+ grids: north-up, column by column from the north-west."""

import re

from strikeline._base.errors import InputError
from strikeline._formats.lattice import Lattice, from_north_west, header_numbers, node_values

_START = re.compile(r"(?im)^\s*@.*,\s*GRID\s*,.*$")
_COMMENT = re.compile(r"(?m)^[ \t]*(?:[!#]|\+(?![\d.])).*$")


def is_zmap(text: str) -> bool:
    return _START.search(text[:20_000]) is not None


def parse_zmap(text: str, source: str) -> Lattice:
    start = _START.search(text)
    header, _, body = text[start.end() if start else 0 :].partition("@")
    lines = [
        [cell.strip() for cell in line.split(",")] for line in _COMMENT.sub("", header).split("\n") if line.strip()
    ]
    if len(lines) < 2 or len(lines[0]) < 3:
        raise InputError(f"{source}: its ZMAP+ header is cut short. Export the grid again.")
    (null,) = header_numbers([lines[0][1] or lines[0][2] or "1e30"], 1, source)
    rows, columns, *extent = header_numbers(lines[1], 6, source)
    return from_north_west(node_values(_COMMENT.sub("", body), (int(columns), int(rows)), null, source), *extent)
