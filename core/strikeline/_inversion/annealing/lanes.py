"""Sums along the axis of stacks, written as whole vectors.

A row of stacks is two or three vectors long. LLVM's own loops expect hundreds, and spend longer in their checks and
remainders than in the arithmetic. Rows here are contiguous float32, and padded as `pack_rays` pads.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

from strikeline._base.arrays import Floats
from strikeline._inversion.annealing.compiled import folded
from strikeline._reflectivity.hti_kernel import VECTOR_BYTES

_LANES = VECTOR_BYTES // 4
_VECTOR = ir.VectorType(ir.FloatType(), _LANES)
_ROW = types.float32[::1]
_FAST = ("fast",)


def aligned_zeros(*shape: int) -> Floats:
    """float32 zeros whose vectors do not straddle cache lines."""
    count = int(np.prod(shape))
    room = np.zeros(count + _LANES, np.float32)
    start = -room.ctypes.data % VECTOR_BYTES // 4
    return room[start : start + count].reshape(shape)


@contextmanager
def _vectors(context: Any, builder: Any, rows: list[Any]) -> Iterator[list[Any]]:
    """A loop over the rows' vectors, which yields their addresses."""
    arrays = [context.make_array(_ROW)(context, builder, row) for row in rows]
    length = builder.extract_value(arrays[0].shape, 0)
    with cgutils.for_range_slice(builder, length.type(0), length, length.type(_LANES)) as (index, _):
        yield [builder.bitcast(builder.gep(array.data, [index]), _VECTOR.as_pointer()) for array in arrays]


def _product(builder: Any, product: Any, addresses: list[Any]) -> Any:
    for address in addresses:
        product = builder.fmul(product, builder.load(address, align=4), flags=_FAST)
    return product


@intrinsic
def add_product(typing_context: Any, out: Any, scale: Any, first: Any, second: Any) -> Any:
    """out += scale·first·second"""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        scales = ir.Constant(_VECTOR, None)
        for lane in range(_LANES):
            scales = builder.insert_element(scales, arguments[1], ir.IntType(32)(lane))
        with _vectors(context, builder, [arguments[0], *arguments[2:]]) as (target, *factors):
            total = builder.fadd(builder.load(target, align=4), _product(builder, scales, factors), flags=_FAST)
            builder.store(total, target, align=4)
        return context.get_dummy_value()

    return types.none(_ROW, types.float32, _ROW, _ROW), lower


@intrinsic
def summed_product(typing_context: Any, first: Any, second: Any, third: Any) -> Any:
    """Σ first·second·third"""

    def lower(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        sums = cgutils.alloca_once_value(builder, ir.Constant(_VECTOR, None))
        with _vectors(context, builder, list(arguments)) as (leading, *factors):
            product = _product(builder, builder.load(leading, align=4), factors)
            builder.store(builder.fadd(builder.load(sums), product, flags=_FAST), sums)
        kind = ir.FunctionType(ir.FloatType(), [ir.FloatType(), _VECTOR])
        reduce = cgutils.get_or_insert_function(builder.module, kind, f"llvm.vector.reduce.fadd.v{_LANES}f32")
        return builder.call(reduce, [ir.FloatType()(0), builder.load(sums)], fastmath=_FAST)

    return types.float32(_ROW, _ROW, _ROW), lower


@folded
def clear(row: Floats) -> None:
    for lane in range(len(row)):
        row[lane] = 0
