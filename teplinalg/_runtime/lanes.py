"""512 bits as one value inside a kernel, with &, |, ^ and shifts of its eight words.

The value is an LLVM vector, so it becomes the widest registers that the processor has without
depending on the loop vectoriser. With NUMBA_DISABLE_JIT=1 it is an array of eight uint64.
"""

import operator
from collections.abc import Callable
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

LANES = 512
WORDS = LANES // 64
SLOTS = 32

_I8, _I64 = ir.IntType(8), ir.IntType(64)
_VECTOR, _OCTETS = ir.VectorType(_I64, WORDS), ir.VectorType(_I8, 64)
_FLAGS = ir.VectorType(ir.IntType(1), 64)


class _Lanes(numba.types.Type):
    def __init__(self) -> None:
        super().__init__("teplinalg.Lanes")


@register_model(_Lanes)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _VECTOR)


_LANES = _Lanes()


def _compiled(result: Any, build: Callable[..., Any]) -> Callable[[Callable[..., Any]], Any]:
    """Replace a plain function by `build(builder, *arguments)`, where an array is its address."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        arguments = []
        for kind, value in zip(signature.args[0], _unpacked(builder, values[0]), strict=True):
            if isinstance(kind, numba.types.Array):
                value = context.make_array(kind)(context, builder, value).data
            elif kind != _LANES:
                value = context.cast(builder, value, kind, numba.int64)
            arguments.append(value)
        value = build(builder, *arguments)
        return context.get_dummy_value() if result == numba.void else value

    def typer(typing_context: Any, *arguments: Any) -> Any:
        return result(numba.types.StarArgTuple.from_types(arguments)), generate

    return lambda plain: plain if numba.config.DISABLE_JIT else intrinsic(typer)


def _unpacked(builder: Any, values: Any) -> list[Any]:
    return [builder.extract_value(values, index) for index in range(len(values.type))]


def _address(builder: Any, data: Any, index: Any, kind: Any) -> Any:
    return builder.bitcast(builder.gep(data, [index]), kind.as_pointer())


def _splat(builder: Any, word: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), word, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WORDS)(None))


def _all(octet: int) -> Any:
    return _OCTETS([octet] * 64)


@_compiled(_LANES, lambda b, data, index: b.load(_address(b, data, index, _VECTOR), align=1))
def load(array: Any, index: Any) -> Any:
    """The 64 bytes of an array from `index` on."""
    return array[index : index + 64 // array.itemsize].copy().view(np.uint64)


@_compiled(numba.void, lambda b, data, i, value: b.store(value, _address(b, data, i, _VECTOR), 1))
def store(array: Any, index: Any, value: Any) -> None:
    array[index : index + 64 // array.itemsize] = value.view(array.dtype)


@_compiled(_LANES, _splat)
def splat(word: Any) -> Any:
    """Eight copies of a word."""
    return np.full(WORDS, int(word) % 2**64, np.uint64)


def _any(builder: Any, value: Any) -> Any:
    flags = builder.bitcast(builder.icmp_unsigned("!=", value, _VECTOR(None)), _I8)
    return builder.icmp_unsigned("!=", flags, _I8(0))


@_compiled(numba.boolean, _any)
def any_set(value: Any) -> Any:
    return value.any()


def _matches(builder: Any, data: Any, index: Any, symbol: Any) -> Any:
    octets = builder.load(_address(builder, data, index, _OCTETS), align=1)
    copies = builder.mul(builder.and_(symbol, _I64(255)), _I64(0x0101010101010101))
    wanted = builder.bitcast(_splat(builder, copies), _OCTETS)
    return builder.bitcast(builder.icmp_signed("==", octets, wanted), _I64)


@_compiled(numba.uint64, _matches)
def matches(symbols: Any, index: Any, symbol: Any) -> Any:
    """Which of the 64 entries of an int8 array from `index` on equal `symbol`, as bits."""
    return np.packbits(symbols[index : index + 64] == symbol, bitorder="little").view("<u8")[0]


def _spell(builder: Any, data: Any, index: Any, ones: Any, erased: Any) -> None:
    bits = builder.select(builder.bitcast(ones, _FLAGS), _all(1), _all(0))
    symbols = builder.select(builder.bitcast(erased, _FLAGS), _all(-1), bits)
    builder.store(symbols, _address(builder, data, index, _OCTETS), 1)


@_compiled(numba.void, _spell)
def spell(symbols: Any, index: Any, ones: Any, erased: Any) -> None:
    """Write 64 entries of 0, 1 and -1, from the bits of two words."""
    bits = np.unpackbits(np.array([ones, erased], "<u8").view(np.uint8), bitorder="little")
    symbols[index : index + 64] = np.where(bits[64:], -1, bits[:64].view(np.int8))


def _holding(builder: Any, data: Any, index: Any, value: Any) -> Any:
    kind = ir.VectorType(ir.IntType(16), SLOTS)
    first = builder.insert_element(kind(None), builder.trunc(value, kind.element), _I64(0))
    wanted = builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), SLOTS)(None))
    equal = builder.icmp_unsigned(
        "==", builder.load(_address(builder, data, index, kind), align=2), wanted
    )
    return builder.zext(builder.bitcast(equal, ir.IntType(SLOTS)), _I64)


@_compiled(numba.int64, _holding)
def slots_holding(array: Any, index: Any, value: Any) -> Any:
    """Which of the SLOTS entries of a uint16 array from `index` on equal `value`, as bits."""
    return sum(1 << int(slot) for slot in np.flatnonzero(array[index : index + SLOTS] == value))


@_compiled(numba.int64, lambda builder, word: builder.ctpop(word))
def ones_in(word: Any) -> Any:
    return int(word).bit_count()


@_compiled(numba.int64, lambda builder, word: builder.cttz(word, ir.IntType(1)(1)))
def lowest_one(word: Any) -> Any:
    """The place of the lowest one in a word that is not zero."""
    return (int(word) & -int(word)).bit_length() - 1


def _define(function: Any, instruction: str) -> None:
    @type_callable(function)
    def typing(context: Any) -> Any:
        return lambda x, y: _LANES if x == y == _LANES else None

    @lower_builtin(function, _Lanes, _Lanes)
    def lowering(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return getattr(builder, instruction)(*values)


_define(operator.and_, "and_")
_define(operator.or_, "or_")
_define(operator.xor, "xor")
_define(operator.lshift, "shl")
_define(operator.rshift, "lshr")
