"""Short vectors for kernels: `load` a run of an array, work on all its lanes at once, and `store` it.

numba vectorises long, simple loops by itself. The loops of line planning are short, and keep their
sums in registers, which it does not manage. LLVM turns these vectors into whatever the processor has.
They take `+ - * /`, `<`, `<=` and `min`, with one another or with a number. Whole numbers stop at their
largest value, so that it can stand for "no way".

Each operation is a numba intrinsic: a function that is given the types of its arguments, and returns its signature and
a `build` function that writes its LLVM code. Nothing checks bounds, so an array must come from `aligned`, whose rows
hold whole vectors.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

WIDE = 32  # lanes in a vector of uint16 or float32
NARROW = 16  # lanes in a vector of float64

_CACHE_LINE = 64  # bytes


def aligned(rows: int, columns: int, dtype: DTypeLike) -> NDArray[Any]:
    """Zeros in rows that hold whole vectors, each of which starts a cache line."""
    lanes = NARROW if np.dtype(dtype) == np.float64 else WIDE
    columns = math.ceil(columns / lanes) * lanes
    size = rows * columns * np.dtype(dtype).itemsize
    memory = np.zeros(size + _CACHE_LINE, np.uint8)
    start = -memory.ctypes.data % _CACHE_LINE
    return memory[start : start + size].view(dtype).reshape(rows, columns)


class Lanes(types.Type):
    """numba's type for a vector of `count` numbers of one `kind`."""

    def __init__(self, kind: Any, count: int) -> None:
        self.kind = kind
        self.count = count
        super().__init__(f"Lanes({kind}, {count})")


@register_model(Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.kind).get_value_type(), lanes.count))


def _lanes_of(kind: Any) -> Lanes:
    return Lanes(kind, NARROW if kind == types.float64 else WIDE)


def _broadcast(context: Any, builder: Any, value: Any, given: Any, lanes: Lanes) -> Any:
    """`value` as `lanes`. A number goes into every lane."""
    if isinstance(given, Lanes):
        return value
    empty = context.get_value_type(lanes)(ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, given, lanes.kind), ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), lanes.count)(None))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """A pointer to the vector at [row, column], for an operation whose first arguments are array, row and column."""
    kind = signature.args[0]
    array = context.make_array(kind)(context, builder, values[0])
    at = [context.cast(builder, values[k], signature.args[k], types.intp) for k in (1, 2)]
    first = cgutils.get_item_pointer(context, builder, kind, array, at)
    return builder.bitcast(first, context.get_value_type(_lanes_of(kind.dtype)).as_pointer())


def _operation(typing: Callable[..., Any]) -> Any:
    """numba's `intrinsic`, typed so that mypy lets kernels call the result without its first argument."""
    return intrinsic(typing)


@_operation
def load(_: Any, array: Any, row: Any, column: Any) -> Any:
    """The vector that starts at `array[row, column]`."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=1)

    return _lanes_of(array.dtype)(array, row, column), build


@_operation
def store(_: Any, array: Any, row: Any, column: Any, value: Any) -> Any:
    """Write a vector, or one number in every lane, from `array[row, column]` on."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        lanes = _broadcast(context, builder, values[3], value, _lanes_of(array.dtype))
        builder.store(lanes, _address(context, builder, signature, values), align=1)

    return types.none(array, row, column, value), build


@_operation
def where(_: Any, test: Any, value: Any, otherwise: Any) -> Any:
    """`value` in the lanes where `test` holds, and `otherwise` in the rest."""
    lanes = value if isinstance(value, Lanes) else _lanes_of(types.float64)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        if_true = _broadcast(context, builder, values[1], signature.args[1], lanes)
        if_false = _broadcast(context, builder, values[2], signature.args[2], lanes)
        return builder.select(values[0], if_true, if_false)

    return lanes(test, value, otherwise), build


@_operation
def bits(_: Any, test: Any) -> Any:
    """A bit for each lane in which `test` holds."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(test.count)), ir.IntType(64))

    return types.int64(test), build


@_operation
def lowest_bit(_: Any, number: Any) -> Any:
    """The position of the lowest bit that is set. `number` must not be 0."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.cttz(values[0], ir.IntType(1)(1))

    return number(number), build


@_operation
def as_floats(_: Any, whole: Any) -> Any:
    """A vector of uint16 as one of float32."""
    lanes = _lanes_of(types.float32)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.uitofp(values[0], context.get_value_type(lanes))

    return lanes(whole), build


@_operation
def total(_: Any, lanes: Any) -> Any:
    """The sum of the lanes, in an order that is the same on every processor."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sums = values[0]
        count = lanes.count
        while count > 1:  # add the upper half to the lower
            count //= 2
            indices = ir.VectorType(ir.IntType(32), count)
            lower = builder.shuffle_vector(sums, sums, indices(list(range(count))))
            upper = builder.shuffle_vector(sums, sums, indices(list(range(count, 2 * count))))
            sums = builder.fadd(lower, upper)
        return builder.extract_element(sums, ir.IntType(32)(0))

    return lanes.kind(lanes), build


def _saturating_sum(builder: Any, a: Any, b: Any) -> Any:
    name = f"llvm.uadd.sat.v{a.type.count}i{a.type.element.width}"
    function = cgutils.get_or_insert_function(builder.module, ir.FunctionType(a.type, [a.type, a.type]), name)
    return builder.call(function, [a, b])


def _apply(builder: Any, name: str, a: Any, b: Any) -> Any:
    """Write the code for the operator `name` on two vectors."""
    whole = isinstance(a.type.element, ir.IntType)
    compare = builder.icmp_unsigned if whole else builder.fcmp_ordered
    if name in ("<", "<="):
        return compare(name, a, b)
    if name == "min":
        return builder.select(compare("<", a, b), a, b)
    if not whole:
        return getattr(builder, f"f{name}")(a, b)
    if name == "add":
        return _saturating_sum(builder, a, b)
    return getattr(builder, name)(a, b)


def _define(function: Callable[..., Any], name: str) -> None:
    """Teach numba an operator between a vector and either another vector or a number."""

    def result(a, b):  # type: ignore[no-untyped-def]
        if not isinstance(a, Lanes) or not (a == b or isinstance(b, types.Number)):
            return None  # numba then tries its other definitions
        if name in ("<", "<="):
            return Lanes(types.boolean, a.count)
        return a

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes, other = signature.args
        return _apply(builder, name, values[0], _broadcast(context, builder, values[1], other, lanes))

    type_callable(function)(lambda _: result)
    for other in (Lanes, types.Number):
        lower_builtin(function, Lanes, other)(build)


_OPERATORS: dict[Any, str] = {
    operator.add: "add",
    operator.sub: "sub",
    operator.mul: "mul",
    operator.truediv: "div",
    operator.lt: "<",
    operator.le: "<=",
    min: "min",
}
for _function, _name in _OPERATORS.items():
    _define(_function, _name)
