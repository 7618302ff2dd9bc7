"""Trace-header fields: the byte, type and scale of each, settled from a sample of headers."""

from dataclasses import dataclass

import numpy as np

from strikeline._base.arrays import Floats, Ints
from strikeline._formats.segy.file import HEADER_BYTES, SegyFile, scaled
from strikeline._formats.segy.layout import Remarks
from strikeline._job.seismic import HeaderField, Headers

# Where packages put inline and crossline, the standard's place first. Byte 21 alone numbers a 2D line.
LINE_BYTES = ((189, 193), (9, 21), (221, 21), (17, 21), (5, 21), (9, 13), (17, 13), (17, 25), (181, 185), (189, 21))
_ENDS = {"source_x": 73, "source_y": 77, "receiver_x": 81, "receiver_y": 85}
_LARGEST = {"inline": 1e8, "crossline": 1e8, "angle": 89.99, "azimuth": 360.0, "offset": 1e5}
_LARGEST_FLOAT = 1e8


@dataclass(frozen=True)
class Field:
    byte: int
    kind: str = "int32"
    scale: float | None = 1.0  # None for the coordinate scalar at byte 71

    def read(self, file: SegyFile, records: Ints) -> Floats:
        values = file.field(records, self.byte, self.kind)
        return scaled(values, file.field(records, 71, "int16")) if self.scale is None else values * self.scale


@dataclass(frozen=True)
class Fields:
    """What one file's trace headers hold."""

    inline: Field
    crossline: Field
    position: tuple[Field, ...]  # x and y; or those of source and receiver, whose midpoint it is; or none
    ends: tuple[Field, ...]  # source x, y and receiver x, y; none where they are absent or coincide
    angle: Field | None
    offset: Field | None
    azimuth: Field | None

    def lines(self, file: SegyFile, records: Ints) -> Ints:
        """(2, traces): inline and crossline."""
        values = np.nan_to_num([self.inline.read(file, records), self.crossline.read(file, records)])
        return np.rint(np.clip(values, -(2**31) + 1, 2**31 - 1)).astype(np.int64)

    def xy(self, file: SegyFile, records: Ints) -> Floats:
        """(2, traces) in the file's unit; zero where it has no coordinates."""
        return _midpoints(self.position, file, records)

    def vectors(self, file: SegyFile, records: Ints) -> Floats:
        """(2, traces): east and north from source to receiver."""
        ends = np.array([field.read(file, records) for field in self.ends])
        return ends[2:] - ends[:2]


def sample_headers(file: SegyFile) -> Ints:
    """The headers of runs of neighbouring traces from all over the file, without those of dead traces."""
    runs = 8 if file.trace_bytes < 2**15 else 2
    records = file.records(file.spread(runs, 96), HEADER_BYTES)
    dead = file.marked_dead(records)
    return records if dead.all() else records[~dead]


def settle_fields(file: SegyFile, headers: Headers, gathers: bool, remarks: Remarks) -> Fields:
    records = sample_headers(file)
    given = {
        role: _settled(role, HeaderField(byte=place) if isinstance(place, int) else place, file, records, remarks)
        for role, place in headers
        if place is not None
    }
    ends = tuple(given.get(role, Field(byte, scale=None)) for role, byte in _ENDS.items())
    source, receiver = _midpoints(ends[:2], file, records), _midpoints(ends[2:], file, records)
    has_ends = bool(source.any() and receiver.any() and (source != receiver).any())

    position: tuple[Field, ...] = (given.get("x", Field(181, scale=None)), given.get("y", Field(185, scale=None)))
    lines = _line_fields(file, records, given, position, gathers, remarks)
    if not ("x" in given or "y" in given) and (
        lines[0].byte in (181, 185) or not _midpoints(position, file, records).any()
    ):
        position = ends if has_ends else ends[:2] if source.any() else ()
        if position:
            where = "midway between source and receiver" if has_ends else f"at bytes {ends[0].byte} and {ends[1].byte}"
            remarks.assume(f"bytes 181 and 185 hold no coordinates; they are taken {where}", "headers.x")
    return Fields(*lines, position, ends if has_ends else (), *map(given.get, ("angle", "offset", "azimuth")))


def _midpoints(fields: tuple[Field, ...], file: SegyFile, records: Ints) -> Floats:
    if not fields:
        return np.zeros((2, len(records)))
    return np.array([field.read(file, records) for field in fields]).reshape(-1, 2, len(records)).mean(axis=0)


def _settled(role: str, place: HeaderField, file: SegyFile, records: Ints, remarks: Remarks) -> Field:
    kinds = [place.type] if place.type else possible_kinds(role, place, file, records)
    if len(kinds) != 1:
        readings = ", ".join(
            f"{np.min(values):.6g} to {np.max(values):.6g} as {kind}"
            for kind in kinds or _kinds_at(place.byte)
            for values in [file.field(records, place.byte, kind)]
        )
        cause = "can be read in two ways" if kinds else f"holds no possible {role.replace('_', ' ')}"
        raise remarks.refusal(
            f"byte {place.byte} {cause}: {readings}. Give {remarks.key('headers.' + role)} as a table, such as "
            f'{{ byte = {place.byte}, type = "{(kinds or ["int32"])[0]}", scale = {1 if kinds else 0.01} }}'
        )
    if not place.type and kinds[0] != "int32":
        remarks.assume(f"the {role} at byte {place.byte} is read as {kinds[0]}", f"headers.{role}.type")
    takes_scalar = role not in _LARGEST and "int" in kinds[0]
    return Field(place.byte, kinds[0], place.scale or (None if takes_scalar else 1.0))


def _kinds_at(byte: int) -> list[str]:
    return ["int16"] if byte > 237 else ["int32", "int16", "ieee", "ibm"]


def possible_kinds(role: str, place: HeaderField, file: SegyFile, records: Ints) -> list[str]:
    """The types in which the field gives values that its role can have: one, unless IBM and IEEE both do."""
    read = {kind: file.field(records, place.byte, kind) for kind in _kinds_at(place.byte)}
    largest = _LARGEST.get(role, np.inf) / abs(place.scale or 1)
    floats: list[str] = [
        kind for kind in ("ieee", "ibm") if kind in read and _are_floats(read[kind], min(largest, _LARGEST_FLOAT))
    ]
    if role in ("inline", "crossline"):
        floats = [kind for kind in floats if (read[kind] % 1 == 0).all()]
    if "int32" in read:
        words = read["int32"]
        # A short at this byte makes the high half of the word, over a low half that does not follow it.
        is_short = (
            file.order == ">"
            and words.any()
            and np.ptp(words % 65536) == 0
            and (np.ptp(words) or words[0] % 65536 == 0)
        )
        # The words of floats are over 10⁹, which a coordinate reaches only with a scalar.
        is_float = floats and (role in _LARGEST or (np.abs(file.field(records, 71, "int16")) <= 1).all())
        if np.abs(words).max() <= largest and not is_short and not is_float:
            return ["int32"]
    if len(floats) == 2:
        even = [kind for kind in floats if _evenly_spaced(read[kind])]
        return even if len(even) == 1 else floats
    if floats:
        return floats
    shorts = read["int16"]
    return ["int16"] if np.abs(shorts).max() <= largest and (shorts.max() > 0 or "int32" not in read) else []


def _are_floats(values: Floats, largest: float) -> bool:
    sizes = np.abs(values[values != 0])
    return bool(len(sizes) and sizes.min() > 1e-6 and 0.1 < sizes.max() <= largest)


def _evenly_spaced(values: Floats) -> bool:
    steps = np.diff(np.unique(values))
    return len(steps) > 1 and bool(np.allclose(steps, steps[0], rtol=1e-3))


def _line_fields(
    file: SegyFile, records: Ints, given: dict[str, Field], position: tuple[Field, ...], gathers: bool, remarks: Remarks
) -> tuple[Field, Field]:
    """The user's; else the standard's, unless they are empty and another usual pair numbers the bins."""
    standard = given.get("inline", Field(189)), given.get("crossline", Field(193))
    xy = _midpoints(position, file, records)
    if "inline" in given or "crossline" in given or len(records) == 1:
        return standard
    if any(np.ptp(field.read(file, records)) for field in standard):
        return standard
    if gathers and not np.ptp(xy, axis=1).any() and (xy.any() or not np.ptp(file.field(records, 21, "int32"))):
        return standard  # a single gather
    readings = {pair: np.array([file.field(records, byte, "int32") for byte in pair]) for pair in LINE_BYTES[1:]}
    # A running CDP number would make a line, or a long sheared grid, of any survey: so the most compact area is first.
    spans = {pair: np.array([len(np.unique(numbers)) for numbers in lines]) for pair, lines in readings.items()}
    for pair in sorted(
        readings, key=lambda pair: (spans[pair].min() == 1, spans[pair].prod() * (spans[pair].min() > 1))
    ):
        lines = readings[pair]
        if _numbers_bins(lines, xy if pair[0] != 181 else 0 * xy, gathers):
            remarks.assume(
                f"bytes 189 and 193 do not number the bins; inlines {lines[0].min():.0f} to {lines[0].max():.0f} are "
                f"taken from byte {pair[0]}, and crosslines from byte {pair[1]}",
                "headers.inline",
            )
            return Field(pair[0]), Field(pair[1])
    return standard


def _numbers_bins(lines: Floats, xy: Floats, gathers: bool) -> bool:
    """Whether these (2, traces) could be line numbers: one changes at a time, and coordinates follow them."""
    changes = np.diff(lines, axis=1) != 0
    bins = np.unique(lines, axis=1).shape[1]
    if not changes.any() or np.abs(lines).max() > 1e6:
        return False
    if (bins == lines.shape[1]) == gathers or changes.all(axis=0).sum() > 0.5 * changes.any(axis=0).sum():
        return False
    if not np.ptp(xy, axis=1).any():
        return True
    design = np.column_stack([np.ones(lines.shape[1]), *(lines - lines.mean(axis=1, keepdims=True))])
    errors = xy.T - design @ np.linalg.lstsq(design, xy.T)[0]
    return bool(np.abs(errors).max() < (0.02 if np.ptp(lines, axis=1).all() else 0.3) * np.ptp(xy, axis=1).max())
