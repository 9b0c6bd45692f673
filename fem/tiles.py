"""Vector instructions for kernels, on tiles of a few rows that stay in registers."""

from collections.abc import Sequence
from typing import Any

import numba
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

# 48 sums fit the registers of AVX2, AVX-512 and NEON.
TILE_ROWS = 6
TILE_COLUMNS = 8
_FIRST = ir.Constant(ir.IntType(32), 0)


class _Memory:
    """An array argument as a flat run of doubles: `start` plus `stride` for each row."""

    def __init__(self, context: Any, builder: Any, kind: Any, values: Sequence[Any]) -> None:
        array, self._start, self._stride = values
        self._builder = builder
        self._data = context.make_array(kind)(context, builder, array).data

    def at(self, row: Any, width: int, column: int = 0) -> Any:
        b = self._builder
        whole = self._start.type
        offset = b.add(self._start, b.mul(whole(row) if type(row) is int else row, self._stride))
        pointer = b.gep(self._data, [b.add(offset, whole(column))])
        return b.bitcast(pointer, ir.VectorType(ir.DoubleType(), width).as_pointer())


def _memories(context: Any, builder: Any, signature: Any, values: Any, count: int) -> list[_Memory]:
    """The first arrays among the arguments. Each is followed by its start and its stride."""
    starts = range(0, 3 * count, 3)
    return [_Memory(context, builder, signature.args[i], values[i : i + 3]) for i in starts]


def _signature(*arrays: Any, more: int = 0) -> Any:
    whole = numba.intp
    return numba.void(*(kind for a in arrays for kind in (a, whole, whole)), *[whole] * more)


def product(rows: int, adding: bool) -> Any:
    """c[:rows, :8] = a[:depth, :rows]ᵀ·b[:depth, :8], or += it, with the sums in registers."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        sums, left, right = _memories(context, builder, signature, values, 3)
        places = [sums.at(row, TILE_COLUMNS) for row in range(rows)]
        zero, spread = (
            ir.Constant(ir.VectorType(kind, TILE_COLUMNS), None)
            for kind in (ir.DoubleType(), ir.IntType(32))
        )
        starts = [builder.load(place, align=8) if adding else zero for place in places]
        held = [cgutils.alloca_once_value(builder, start) for start in starts]
        with cgutils.for_range(builder, values[9]) as loop:
            line = builder.load(right.at(loop.index, TILE_COLUMNS), align=8)
            for row, total in enumerate(held):
                one = builder.load(left.at(loop.index, 1, row), align=8)
                factor = builder.shuffle_vector(one, one, spread)
                term = builder.fmul(factor, line, flags=["contract"])
                builder.store(builder.fadd(builder.load(total), term, flags=["contract"]), total)
        for total, place in zip(held, places, strict=True):
            builder.store(builder.load(total), place, align=8)

    def typed(
        typing: Any,
        c: Any,
        c_start: Any,
        c_stride: Any,
        a: Any,
        a_start: Any,
        a_stride: Any,
        b: Any,
        b_start: Any,
        b_stride: Any,
        depth: Any,
    ) -> Any:
        return _signature(c, a, b, more=1), build

    return intrinsic(typed)


add_product = product(TILE_ROWS, adding=True)
set_product = product(TILE_ROWS, adding=False)


@intrinsic  # type: ignore[untyped-decorator]
def add_block(
    typing: Any, c: Any, c_start: Any, c_stride: Any, a: Any, a_start: Any, a_stride: Any
) -> Any:
    """c[:6, :6] += a[:6, :6]."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        sums, added = _memories(context, builder, signature, values, 2)
        for row in range(6):
            own, more = (builder.load(side.at(row, 6), align=8) for side in (sums, added))
            builder.store(builder.fadd(own, more), sums.at(row, 6), align=8)

    return _signature(c, a), build


@intrinsic  # type: ignore[untyped-decorator]
def set_scaled(
    typing: Any, c: Any, c_start: Any, c_stride: Any, a: Any, a_start: Any, a_stride: Any, by: Any
) -> Any:
    """c[0, :6] = by·a[0, :6]."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        target, source = _memories(context, builder, signature, values, 2)
        line = builder.load(source.at(0, 6), align=8)
        builder.store(builder.fmul(line, _spread(builder, values[6], 6)), target.at(0, 6), align=8)

    return numba.void(*_signature(c, a).args, numba.float64), build


@intrinsic  # type: ignore[untyped-decorator]
def eliminate_tile(
    typing: Any, c: Any, c_start: Any, c_stride: Any, a: Any, a_start: Any, a_stride: Any
) -> Any:
    """c[:6, :8] = L⁻¹·c[:6, :8], where L has a unit diagonal and is a[:6, :6] below it."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        tile, shares = _memories(context, builder, signature, values, 2)
        done: list[Any] = []
        for row in range(TILE_ROWS):
            line = builder.load(tile.at(row, TILE_COLUMNS), align=8)
            for column, earlier in enumerate(done):
                share = builder.load(shares.at(row, 1, column), align=8)
                factor = _spread(builder, builder.extract_element(share, _FIRST), TILE_COLUMNS)
                term = builder.fmul(factor, earlier, flags=["contract"])
                line = builder.fsub(line, term, flags=["contract"])
            builder.store(line, tile.at(row, TILE_COLUMNS), align=8)
            done.append(line)

    return _signature(c, a), build


def _spread(builder: Any, value: Any, width: int) -> Any:
    """A vector with this number in every place."""
    one = builder.insert_element(ir.Constant(ir.VectorType(value.type, 1), None), value, _FIRST)
    return builder.shuffle_vector(one, one, ir.Constant(ir.VectorType(ir.IntType(32), width), None))
