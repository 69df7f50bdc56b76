"""From arrays as users have them to the flat runs that the native half takes."""

import functools
import math
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[Any]
Shape = tuple[int, ...]

# Conversions happen in runs of this length, which stay in the cache.
_RUN = 1 << 15
# One number that stands for the first row, table or context.
FIRST = np.zeros(())
_fits: Callable[[Any, Any], bool] = functools.lru_cache(np.can_cast)


def numbers(values: ArrayLike, name: str, dtype: type[np.number[Any]] = np.float64) -> Array:
    """An array that converts to `dtype` without loss. It is a copy only if that had to be tried."""
    array = np.asarray(values)
    if _fits(array.dtype, dtype):
        return array
    if array.dtype.kind not in "iufO" and not np.can_cast(array.dtype, np.float64):
        raise TypeError(f"{name} must be real numbers, not {array.dtype}")
    try:
        with np.errstate(all="ignore"):
            converted = array.astype(dtype)
    except OverflowError as error:
        where = place(int(np.argmax(np.abs(array))), array.shape)
        raise ValueError(f"{where}{name} must fit {np.dtype(dtype)}") from error
    except TypeError as error:
        raise TypeError(f"{name} must be real numbers") from error
    # NaN is left for the model to refuse.
    changed = np.asarray((converted != array) & (converted == converted))
    if changed.any():
        index = int(changed.argmax())
        where = place(index, array.shape)
        raise ValueError(
            f"{where}{name} must fit {np.dtype(dtype)} exactly, not {array.flat[index]}"
        )
    return converted


def integer(value: SupportsIndex, name: str, least: int = 0, most: int = 2**32 - 1) -> int:
    """A checked Python integer."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return number


def optional(value: SupportsIndex | None, name: str, most: int = 2**32 - 1) -> int | None:
    """As `integer`, or None."""
    return None if value is None else integer(value, name, 0, most)


def place(flat_index: int, shape: Shape) -> str:
    """The start of a message about one element."""
    index = tuple(map(int, np.unravel_index(flat_index, shape))) if shape else ()
    return f"at index {index[0] if len(index) == 1 else index}: " if index else ""


def common_shape(shapes: Sequence[Shape]) -> Shape:
    """What the shapes of a model's parameters broadcast to."""
    distinct = set(shapes) - {()}
    if len(distinct) <= 1:
        return distinct.pop() if distinct else ()
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = " and ".join(map(str, shapes))
        raise ValueError(f"the parameters' shapes {listed} do not broadcast together") from None


def as_rows(array: Array, dtype: type[np.floating[Any]]) -> Array:
    """A matrix with a row for each stretch of the last axis. It is a view wherever one can be."""
    rows = array.reshape(-1, array.shape[-1])
    if rows.flags.carray:
        return rows.astype(dtype, copy=False)
    # A field of a packed record lies at odd addresses or strides.
    is_aligned = rows.flags.aligned and not any(step % rows.itemsize for step in rows.strides)
    return rows.astype(dtype, copy=not is_aligned)


def row_numbers(shape: Shape) -> Array:
    """For each distribution, its row in `as_rows`."""
    return np.arange(0.0, math.prod(shape)).reshape(shape) if shape else FIRST


def runs(symbols: Array, dtype: type[Any], columns: Sequence[Array]) -> Iterable[Sequence[Any]]:
    """Flat runs in C order: of the symbols as `dtype`, and of each column broadcast to them."""
    arrays = [symbols, *columns]
    if symbols.size == 1:
        # Step by step, setting up an iterator would take most of the time.
        return [[array.item() for array in arrays]]
    flags: Any = [["readonly", "aligned"]] * len(arrays)
    iterator: Iterable[Any] = np.nditer(
        arrays,
        flags=["external_loop", "buffered", "zerosize_ok"],
        op_flags=flags,
        op_dtypes=[dtype] + [np.float64] * len(columns),
        order="C",
        buffersize=_RUN,
    )
    # In NumPy 2.2, the iterator's own flag "contig" gives wrong numbers for a broadcast array.
    return (
        [np.ascontiguousarray(run) for run in (step if columns else [step])] for step in iterator
    )
