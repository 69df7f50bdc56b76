"""Arrays cut into blocks in C order, so that none is broadcast or converted as a whole."""

import math
from collections.abc import Iterator

import numpy as np
from numpy.typing import DTypeLike

from ._arrays import Array, Shape


class Block:
    """A box within the symbols' shape that holds neighbours in C order. By default, all of it."""

    def __init__(self, shape: Shape, index: tuple[slice, ...] = ()) -> None:
        self.shape, self.size, self._index = shape, math.prod(shape), index

    def part(self, array: Array, own_axes: int = 0) -> Array:
        """The view of `array` that broadcasts to the block, but for so many last axes."""
        axes = array.ndim - own_axes
        if not self._index or axes <= 0:
            return array
        pairs = zip(array.shape, self._index[-axes:], strict=False)
        return array[tuple(slice(None) if length == 1 else cut for length, cut in pairs)]

    def flat(self, array: Array, dtype: DTypeLike) -> Array:
        """The entry of `array` for each symbol, or just one if all share it."""
        return self.flatten(self.part(array), dtype)

    def flatten(self, part: Array, dtype: DTypeLike) -> Array:
        """As `flat`, for what broadcasts to the block."""
        return _spread(part, dtype, part.shape if part.size == 1 else self.shape)

    def flat_rows(self, array: Array, dtype: DTypeLike, width: int) -> Array:
        """As `flat`, with a last axis of `width` entries in place of each."""
        part = self.part(array, own_axes=1)
        rows = part.shape[:-1]
        return _spread(part, dtype, (*(rows if math.prod(rows) == 1 else self.shape), width))


def _spread(array: Array, dtype: DTypeLike, shape: Shape) -> Array:
    """`array` broadcast to `shape`, and flat. It is a view wherever one can be."""
    if not lies_ready(array, dtype, math.prod(shape)):
        copy = np.empty(shape, dtype)
        copy[...] = array
        return copy.ravel()
    return array.ravel()


def lies_ready(array: Array, dtype: DTypeLike, size: int) -> bool:
    """Whether the native half can read `array` as so many numbers where it lies."""
    flags = array.flags
    return array.size == size and array.dtype == dtype and flags.c_contiguous and flags.aligned


def blocks(shape: Shape, most: int) -> Iterator[Block]:
    """Blocks of at most so many symbols, which cover `shape` in C order."""
    if math.prod(shape) <= most:
        yield Block(shape)
        return
    axis = next(axis for axis in range(len(shape)) if math.prod(shape[axis + 1 :]) <= most)
    length, inner = shape[axis], shape[axis + 1 :]
    step, after = most // math.prod(inner), (slice(None),) * len(inner)
    for outer in np.ndindex(shape[:axis]):
        before = [slice(place, place + 1) for place in outer]
        for start in range(0, length, step):
            end = min(start + step, length)
            yield Block((1,) * axis + (end - start, *inner), (*before, slice(start, end), *after))
