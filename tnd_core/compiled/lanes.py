"""Short vectors for kernels: `load` a run of an array, work on all its lanes at once, and `store` it.

numba vectorises long, plain loops by itself. The loops of line planning are short, and keep their
sums in registers, which it does not manage. LLVM turns these vectors into whatever the processor has.
They take `+ - * /`, `<`, `<=` and `min`, with one another or with a number. Whole numbers stop at their
largest value, so that it can stand for "no way".
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

WIDE, NARROW = 32, 16  # the lanes of uint16 and float32, and of float64


def aligned(rows: int, columns: int, dtype: DTypeLike) -> NDArray[Any]:
    """Zeros in rows that hold whole vectors, each of which starts a cache line."""
    lanes = NARROW if np.dtype(dtype) == np.float64 else WIDE
    columns = -(-columns // lanes) * lanes
    size = rows * columns * np.dtype(dtype).itemsize
    space = np.zeros(size + 64, np.uint8)
    start = -space.ctypes.data % 64
    return space[start : start + size].view(dtype).reshape(rows, columns)


class Lanes(types.Type):
    def __init__(self, kind: Any, count: int) -> None:
        self.kind, self.count = kind, count
        super().__init__(f"Lanes({kind}, {count})")


@register_model(Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes: Lanes) -> None:
        super().__init__(manager, lanes, ir.VectorType(manager.lookup(lanes.kind).get_value_type(), lanes.count))


def _lanes_of(kind: Any) -> Lanes:
    return Lanes(kind, NARROW if kind == types.float64 else WIDE)


def _spread(context: Any, builder: Any, value: Any, given: Any, lanes: Lanes) -> Any:
    """`value` as `lanes`. A number goes into every lane."""
    if isinstance(given, Lanes):
        return value
    empty = context.get_value_type(lanes)(ir.Undefined)
    first = builder.insert_element(empty, context.cast(builder, value, given, lanes.kind), ir.IntType(32)(0))
    return builder.shuffle_vector(first, empty, ir.VectorType(ir.IntType(32), lanes.count)(None))


def _address(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    kind = signature.args[0]
    array = context.make_array(kind)(context, builder, values[0])
    at = [context.cast(builder, values[k], signature.args[k], types.intp) for k in (1, 2)]
    first = cgutils.get_item_pointer(context, builder, kind, array, at)
    return builder.bitcast(first, context.get_value_type(_lanes_of(kind.dtype)).as_pointer())


def _operation(typing: Callable[..., Any]) -> Any:
    return intrinsic(typing)


@_operation
def load(_: Any, array: Any, row: Any, column: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_address(context, builder, signature, values), align=1)

    return _lanes_of(array.dtype)(array, row, column), build


@_operation
def store(_: Any, array: Any, row: Any, column: Any, value: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, values: Any) -> None:
        lanes = _spread(context, builder, values[3], value, _lanes_of(array.dtype))
        builder.store(lanes, _address(context, builder, signature, values), align=1)

    return types.none(array, row, column, value), build


@_operation
def where(_: Any, test: Any, value: Any, otherwise: Any) -> Any:
    lanes = value if isinstance(value, Lanes) else _lanes_of(types.float64)

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.select(
            values[0], *(_spread(context, builder, values[k], signature.args[k], lanes) for k in (1, 2))
        )

    return lanes(test, value, otherwise), build


@_operation
def bits(_: Any, test: Any) -> Any:
    """A bit for each lane in which `test` holds."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.zext(builder.bitcast(values[0], ir.IntType(test.count)), ir.IntType(64))

    return types.int64(test), build


@_operation
def lowest_bit(_: Any, number: Any) -> Any:
    return number(number), lambda context, builder, signature, values: builder.cttz(values[0], ir.IntType(1)(1))


@_operation
def as_floats(_: Any, whole: Any) -> Any:
    lanes = _lanes_of(types.float32)
    return lanes(whole), lambda context, builder, _, values: builder.uitofp(values[0], context.get_value_type(lanes))


@_operation
def total(_: Any, lanes: Any) -> Any:
    """The sum of the lanes, in an order that is the same on every processor."""

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        sums, count = values[0], lanes.count
        while count := count // 2:
            picks = (ir.VectorType(ir.IntType(32), count)(list(range(k, k + count))) for k in (0, count))
            sums = builder.fadd(*(builder.shuffle_vector(sums, sums, pick) for pick in picks))
        return builder.extract_element(sums, ir.IntType(32)(0))

    return lanes.kind(lanes), build


def _saturating_sum(builder: Any, a: Any, b: Any) -> Any:
    name = f"llvm.uadd.sat.v{a.type.count}i{a.type.element.width}"
    return builder.call(
        cgutils.get_or_insert_function(builder.module, ir.FunctionType(a.type, [a.type] * 2), name), [a, b]
    )


def _apply(builder: Any, name: str, a: Any, b: Any) -> Any:
    whole = isinstance(a.type.element, ir.IntType)
    compare = builder.icmp_unsigned if whole else builder.fcmp_ordered
    if name in ("<", "<="):
        return compare(name, a, b)
    if name == "min":
        return builder.select(compare("<", a, b), a, b)
    return (
        _saturating_sum(builder, a, b) if whole and name == "add" else getattr(builder, "f" * (not whole) + name)(a, b)
    )


def _define(function: Callable[..., Any], name: str) -> None:
    def result(a, b):  # type: ignore[no-untyped-def]
        if isinstance(a, Lanes) and (a == b or isinstance(b, types.Number)):
            return Lanes(types.boolean, a.count) if name in ("<", "<=") else a

    def build(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes, other = signature.args
        return _apply(builder, name, values[0], _spread(context, builder, values[1], other, lanes))

    type_callable(function)(lambda _: result)
    for other in (Lanes, types.Number):
        lower_builtin(function, Lanes, other)(build)


_OPERATORS: dict[Any, str] = {
    **{operator.add: "add", operator.sub: "sub", operator.mul: "mul", operator.truediv: "div"},
    **{operator.lt: "<", operator.le: "<=", min: "min"},
}
for _function, _name in _OPERATORS.items():
    _define(_function, _name)
