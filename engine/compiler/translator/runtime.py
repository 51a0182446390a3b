"""All the names that a translated hook can use."""

import math
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils
from numba.extending import intrinsic

from ...compiled import formula, signed
from ...kernels.draws import uniform, with_other
from ...kernels.picking import pick_person, pick_stranger_in
from ...kernels.population_kernels import protection_near, protection_of_others
from ...kernels.rewiring import NO_ROOM, change_contact
from ...kernels.turns import EXP_BITS, HELD_CHANGE, Turns, carry_on
from ...state.columns import Columns
from ...state.layers import first_key, layer_named
from ...state.rows import place_of
from ...state.stores import EMPTY, Store, is_full, put_draft, slot_of, store_at

# The functions of `math` that Python leaves to the C library.
C_FUNCTIONS = (
    *("exp", "expm1", "log", "log1p", "log2", "log10", "sqrt", "pow", "erf", "erfc"),
    *("sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh"),
)


def _call_c(builder: Any, name: str, arguments: Any) -> Any:
    """The very function that Python calls. LLVM may not put one that rounds otherwise for it."""
    kind = ir.FunctionType(ir.DoubleType(), [ir.DoubleType()] * len(arguments))
    function = cgutils.get_or_insert_function(builder.module, kind, name)
    for attribute in ("nobuiltin", "nounwind", "readnone"):
        function.attributes.add(attribute)
    return builder.call(function, arguments)


def _c_function(name: str) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return _call_c(builder, name, arguments)

    number = numba.float64
    if name == "pow":
        return intrinsic(lambda _, x, y: (number(number, number), emit))
    return intrinsic(lambda _, x: (number(number), emit))


def _known_exp(_context: Any, table: Any, x: Any) -> Any:
    """`exp`, for arguments that come up again and again. `table` has recent ones and results."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        word, x = ir.IntType(64), arguments[1]
        mixed = builder.mul(builder.bitcast(x, word), word(0x9E3779B97F4A7C15))
        slot = builder.shl(builder.lshr(mixed, word(64 - EXP_BITS)), word(1))
        key = builder.gep(context.make_array(table)(context, builder, arguments[0]).data, [slot])
        result = builder.gep(key, [word(1)])
        with builder.if_then(builder.fcmp_unordered("!=", builder.load(key), x), likely=False):
            builder.store(x, key)
            builder.store(_call_c(builder, "exp", [x]), result)
        return builder.load(result)

    return numba.float64(table, numba.float64), emit


def _seldom(_context: Any, flag: Any) -> Any:
    def emit(_context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        bit = ir.IntType(1)
        expect = builder.module.declare_intrinsic(
            "llvm.expect", [bit], ir.FunctionType(bit, [bit, bit])
        )
        return builder.call(expect, [arguments[0], bit(0)])

    return numba.boolean(numba.boolean), emit


@formula
def recall(store: Store, column: Any, reader: int, i: int) -> float:
    """`Store.read`. `column` is the store's numbers or its flags."""
    if store.has_drafts:
        slot = slot_of(store, signed(reader), signed(i))
        if store.keys[slot] != EMPTY:
            return float(store.drafts[slot])
    return float(column[i] * 1.0)


@formula
def keep(turns: Turns, store: Store, column: Any, writer: int, i: int, value: float) -> bool:
    """Write an entry, or a draft if there is a `writer`, so that it can be undone.

    Returns False if there is no room.
    """
    log, k = turns.undo, np.uint32(turns.written)
    if k == len(log) or (writer >= 0 and is_full(store)):
        return False
    turns.written += 4
    log[k] = store.address
    if writer < 0:
        log[k + 1], log[k + 2], log[k + 3] = i, EMPTY - 1, column[i]
        column[i] = value
    else:
        slot = slot_of(store, writer, signed(i))
        log[k + 1], log[k + 2], log[k + 3] = slot, store.keys[slot], store.drafts[slot]
        put_draft(store, slot, writer * store.size + i, value)
    return True


@formula
def rewire(
    columns: Columns, turns: Turns, actor: int, layer: int, i: int, j: int, weight: float
) -> bool:
    """Change a contact, or hold the change back, so that it can be undone.

    Returns False if Python must do it.
    """
    layers, k = columns.layers, turns.written
    if turns.holding:
        if layers.queued == len(layers.queue) or k == len(turns.undo):
            return False
        queue, row = layers.queue, layers.queued
        queue[row, 0], queue[row, 1], queue[row, 2], queue[row, 3] = actor, layer, i, j
        queue[row, 4], turns.undo[k] = weight, HELD_CHANGE
        layers.queued, turns.written = row + 1, k + 4
        return True
    if turns.in_events or not layers.can_change:
        return False
    written = change_contact(columns, signed(layer), signed(i), signed(j), weight, turns.undo, k)
    turns.written = max(written, k)
    return written != NO_ROOM


NAMES: dict[str, Any] = {
    **{name: _c_function(name) for name in C_FUNCTIONS},
    **{
        name: getattr(np, name)
        for name in ("floor", "ceil", "trunc", "rint", "int64", "uint32", "uint64")
    },
    **{function.__name__: function for function in (carry_on, recall, keep, uniform, with_other)},
    **{function.__name__: function for function in (protection_near, protection_of_others)},
    **{each.__name__: each for each in (layer_named, first_key, place_of, rewire)},
    **{each.__name__: each for each in (pick_person, pick_stranger_in)},
    "known_exp": intrinsic(_known_exp),
    "seldom": intrinsic(_seldom),
    "store_at": store_at,
    "inf": math.inf,
    "__name__": __name__,
}
