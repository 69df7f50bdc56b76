"""Each kind of model as the lane coders take it, a run of symbols at a time."""

from collections.abc import Callable, Iterator
from typing import Any

import numpy as np

from ._arrays import Array, common_shape, row_numbers
from ._blocks import Block, blocks, lies_ready
from ._models import Batch, Cauchy, Model
from ._rows import Mixture, _Rows
from ._subnormals import are_flushed, widened

# For the single stream's models, which set one of 65,536 counts aside for each value. So many cost
# a symbol up to 0.006 bits.
_MOST_VALUES = 256
# In a longer row, the symbols that are too rare for a count of their own could weigh too much.
_LONGEST_ROW = 4096
# Runs that are read in place end only for Ctrl-C. Those that are copied should stay in the cache.
_LONG_RUN, _SHORT_RUN = 1 << 22, 1 << 16
# The most numbers of one array's rows that a run converts.
_MOST_ENTRIES = 1 << 19
_INTEGERS = {np.dtype(name) for name in ["i1", "u1", "i2", "u2", "i4", "i8"]}

# The longest run, and the batch for a block.
Plan = tuple[int, Callable[[Block], Batch]]


def lane_runs(model: Model, symbols: Array) -> Iterator[tuple[Batch, Array]]:
    """Batches in C order, each with its symbols."""
    (length, batch), dtype = _plan(model, symbols.size), _integer_type(symbols)
    if min(length, symbols.size) > _SHORT_RUN and not lies_ready(symbols, dtype, symbols.size):
        length = _SHORT_RUN
    for block in blocks(symbols.shape, length):
        yield batch(block), block.flat(symbols, dtype)


def _real_type(array: Array) -> Any:
    # "V" is the kind of bfloat16.
    return np.float32 if array.dtype.kind in "fV" and array.itemsize <= 4 else np.float64


def _integer_type(array: Array) -> Any:
    if array.dtype in _INTEGERS:
        return array.dtype
    return {"b": np.uint8, "u": np.uint64, "f": _real_type(array)}.get(array.dtype.kind, np.int64)


def _plan(model: Model, count: int) -> Plan:
    match model._kind:
        case "curve" if model._shared[0] != Cauchy._number:
            return _in_vectors(model, model._shared, _real_type, count)
        case "bernoulli":
            return _in_vectors(model, None, _real_type, count)
        case "tables":
            return _in_vectors(model, model._bank(), _integer_type, count)
        case "mixture" if isinstance(model, Mixture):
            return _mixtures(model)
        case "categorical32" | "categorical64" if isinstance(model, _Rows):
            return _categoricals(model)
        case "curve" | "custom":
            _check_size(model._shared[1].size, "a Cauchy or a CustomCdf over a support")
        case "binomial":
            _check_size(int(model._columns[0].max(initial=0)) + 1, "a Binomial")
        case _:
            raise ValueError("lanes take no adaptive model: use acz.Encoder and acz.Decoder")
    return _SHORT_RUN, lambda block: _one_by_one(
        block, model._kind, model._shared, [block.part(column) for column in model._columns]
    )


def _check_size(values: int, name: str, most: int = _MOST_VALUES) -> None:
    if values > most:
        raise ValueError(
            f"lanes take {name} of at most {most} values, not {values}:"
            " use acz.Encoder and acz.Decoder"
        )


def _in_vectors(model: Model, shared: Any, type_of: Callable[[Array], Any], count: int) -> Plan:
    columns = [(column, type_of(column)) for column in model._columns]
    is_long = count > _SHORT_RUN and all(
        column.size == 1 or lies_ready(column, dtype, count) for column, dtype in columns
    )

    def batch(block: Block) -> Batch:
        return model._kind, shared, [block.flat(column, dtype) for column, dtype in columns]

    return _LONG_RUN if is_long else _SHORT_RUN, batch


def _mixtures(model: Mixture) -> Plan:
    kinds, support = model._curves
    length = max(1, min(_SHORT_RUN, _MOST_ENTRIES // len(kinds)))
    if Cauchy._number in kinds:
        _check_size(support.size, "a Mixture with a Cauchy over a support")

        def batch(block: Block) -> Batch:
            shared, numbers = _rows(model, block)
            return _one_by_one(block, model._kind, shared, [numbers])

        return length, batch
    return length, lambda block: (
        model._kind,
        model._curves,
        [block.flat_rows(array, _real_type(array), len(kinds)) for array in model._arrays],
    )


def _categoricals(model: _Rows) -> Plan:
    [entries] = model._arrays
    # Each run makes its own tables, so a few rows for many symbols are best taken in long ones.
    are_few = entries.size <= _MOST_ENTRIES
    if are_few:
        _check_size(entries.shape[-1], "a Categorical", _LONGEST_ROW)
    else:
        # Each short run would make tables of its long rows anew, at far more than they save.
        _check_size(entries.shape[-1], f"a Categorical with over {_MOST_ENTRIES} entries in rows")

    def batch(block: Block) -> Batch:
        shared, numbers = _rows(model, block)
        return model._kind, shared, [block.flatten(numbers, np.int32)]

    return _MOST_ENTRIES if are_few else _MOST_ENTRIES // entries.shape[-1], batch


def _rows(model: _Rows, block: Block) -> tuple[Any, Array]:
    """What the model would share if it had only the block's rows, and their numbers."""
    parts = [block.part(array, own_axes=1) for array in model._arrays]
    return model._share(parts), row_numbers(common_shape([part.shape[:-1] for part in parts]))


def _one_by_one(block: Block, kind: str, shared: Any, parts: list[Array]) -> Batch:
    exact = map(widened, parts) if are_flushed() else parts
    columns = [np.full(block.shape, part, np.float64).ravel() for part in exact]
    return "one by one", (kind, shared, columns), []
