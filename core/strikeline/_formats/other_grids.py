"""CPS-3 and Esri ASCII grids."""

import re

from strikeline._formats.lattice import Lattice, from_north_west, header_numbers, node_values


def is_cps3(text: str) -> bool:
    return re.search(r"(?m)^FSASCI\s", text[:5000]) is not None


def parse_cps3(text: str, source: str) -> Lattice:
    keys = {key: rest.split() for key, rest in re.findall(r"(?m)^(FS[A-Z]{4})(.*)$", text[:5000])}
    (null,) = header_numbers(keys["FSASCI"][-1:], 1, source)
    rows, columns = header_numbers(keys.get("FSNROW", []), 2, source)
    values = node_values(re.sub(r"(?m)^(FS|->|!).*$", "", text), (int(columns), int(rows)), null, source)
    return from_north_west(values, *header_numbers(keys.get("FSLIMI", []), 4, source))


def is_esri(text: str) -> bool:
    return re.match(r"(?i)\s*ncols\s+\d+\s+nrows\s", text[:100]) is not None


def parse_esri(text: str, source: str) -> Lattice:
    items = list(re.finditer(r"(?im)^[ \t]*([a-z_]{5,})[ \t]+(\S+)", text[:1000]))
    keys = {item[1].lower(): item[2].replace(",", ".") for item in items}
    corner = "xllcorner" in keys
    names = ("ncols", "nrows", "cellsize", *(f"{axis}ll{'corner' if corner else 'center'}" for axis in "xy"))
    cells = [*(keys.get(name, name) for name in names), keys.get("nodata_value", "-9999")]
    columns, rows, size, x, y, null = header_numbers(cells, 6, source)
    values = node_values(text[items[-1].end() :], (int(rows), int(columns)), null, source)
    return Lattice(values.T[:, ::-1], (x + corner * size / 2, y + corner * size / 2), (size, size))
