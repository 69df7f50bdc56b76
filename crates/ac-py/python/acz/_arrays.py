"""From arguments as users have them to those that the native half takes.

That half calls `reals`, `wholes`, `symbols`, `common_shape`, `support_ends` and `evaluate` by name.
"""

import functools
import operator
import sys
import warnings
from collections.abc import Callable, Sequence
from typing import Any, SupportsIndex

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._subnormals import are_flushed, widened
from ._tensors import BFLOAT16, from_tensor, is_bfloat16, without_bfloat16

Array = NDArray[Any]
Shape = tuple[int, ...]

# These have no mask, and become an array without a cast.
_PLAIN = {np.ndarray, int, float, *np.sctypeDict.values()}
_fits: Callable[[Any, Any], bool] = functools.lru_cache(np.can_cast)


def warn(message: str) -> None:
    """Gives a warning that points at the line which called into this package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def warn_if_masked(value: object) -> None:
    """Warns if `value`, or anything in a list of them, has masked entries."""
    # NumPy 2 imports this on first use, and until then nothing is masked.
    if "numpy.ma" in sys.modules and _is_masked(value):
        warn("the mask is ignored and the values under it are used: pass array.filled(value)")


def _is_masked(value: object) -> bool:
    if isinstance(value, np.ma.MaskedArray):
        # Unlike `any`, this takes the mask of an array of records.
        return bool(np.count_nonzero(value.mask))
    if not isinstance(value, list | tuple):
        return False
    # Going by type spares a long list of plain numbers a call for each.
    suspects = (np.ma.MaskedArray, list, tuple)
    has_suspects = any(issubclass(kind, suspects) for kind in set(map(type, value)))
    return has_suspects and any(map(_is_masked, value))


def as_array(values: ArrayLike) -> Array:
    """A plain array, of whatever type `values` have."""
    if type(values) in _PLAIN:
        return np.asarray(values)
    array = from_tensor(values) if hasattr(values, "__dlpack__") else np.asanyarray(values)
    if not isinstance(values, list | tuple):
        # It may be what `__array__` returns that has a mask, as with netCDF and Dask.
        warn_if_masked(array)
        return np.asarray(array)
    warn_if_masked(values)
    # Items of several types have been cast to one.
    return np.asarray(widened(values)) if array.dtype == float and are_flushed() else array


def numbers(values: ArrayLike, name: str, dtype: type[np.number[Any]] = np.float64) -> Array:
    """An array that converts to `dtype` without loss. It is a copy only if that had to be tried."""
    array: Array = without_bfloat16(as_array(values))
    if _fits(array.dtype, dtype):
        return array
    if array.dtype.kind not in "iufO" and not np.can_cast(array.dtype, np.float64):
        raise TypeError(f"{name} must be real numbers, not {array.dtype}")
    if are_flushed():
        array = widened(array)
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
        raise ValueError(where + misfit(name, dtype, array.flat[index]))
    return converted


def reals(values: ArrayLike, name: str) -> Array:
    """As `numbers`, in a type that the native half reads where it lies."""
    array = as_array(values)
    if is_bfloat16(array.dtype):
        return array.view(BFLOAT16)
    return _readable(numbers(array, name), np.float64)


def wholes(values: ArrayLike, name: str) -> Array:
    """As `reals`, for numbers that must fit int64."""
    return _readable(numbers(values, name, np.int64), np.int64)


def symbols(values: ArrayLike) -> Array:
    """As `wholes`, but for what the native half checks as it goes."""
    array = as_array(values)
    is_checked_later = array.dtype.kind in "uf" and array.itemsize <= 8
    return reals(array, "symbols") if is_checked_later else wholes(array, "symbols")


def _readable(array: Array, widest: type[np.number[Any]]) -> Array:
    is_usual = array.dtype.kind in "biuf" and array.itemsize <= 8
    return array.astype(array.dtype.newbyteorder("=") if is_usual else widest, copy=False)


def misfit(name: str, dtype: type[np.number[Any]], number: object) -> str:
    """The message for a number that converting would change."""
    return f"{name} must fit {np.dtype(dtype)} exactly, not {number}"


def integer(value: SupportsIndex, name: str, least: int = 0, most: int = 2**32 - 1) -> int:
    """A checked Python integer."""
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if number is not value:
        warn_if_masked(value)
    if not least <= number <= most:
        raise ValueError(f"{name} must be from {least} to {most}, not {number}")
    return number


def integers(values: Any, name: str, most: int) -> Array:
    """An array of checked integers from 0 on. One that has an integer type is not copied."""
    if type(values) is int:
        return np.array(integer(values, name, 0, most), np.uint64)
    array = as_array(values)
    if array.dtype.kind not in "biu" and array.size:
        # NumPy makes floats of a list with integers on both sides of 2⁶³.
        listed = np.array(values, object)
        array = np.array([integer(each, name, 0, most) for each in listed.flat], np.uint64)
        return array.reshape(listed.shape)
    if array.size and not 0 <= int(array.min()) <= int(array.max()) <= most:
        index = array.argmin() if array.min() < 0 else array.argmax()
        raise out_of_range(array, int(index), name, most)
    return array


def out_of_range(array: Array, flat_index: int, name: str, most: int) -> ValueError:
    """The error for one element that is not from 0 to `most`."""
    where, number = place(flat_index, array.shape), int(array.flat[flat_index])
    return ValueError(f"{where}{name} must be from 0 to {most}, not {number}")


def optional(value: SupportsIndex | None, name: str, most: int = 2**32 - 1) -> int | None:
    """As `integer`, or None."""
    return None if value is None else integer(value, name, 0, most)


def place(flat_index: int, shape: Shape) -> str:
    """The start of a message about one element."""
    index = tuple(map(int, np.unravel_index(flat_index, shape))) if shape else ()
    return f"at index {index[0] if len(index) == 1 else index}: " if index else ""


def broadcasts(own: Shape, shape: Shape) -> bool:
    """Whether an array of shape `own` broadcasts to `shape`."""
    if own in ((), shape):
        return True
    pairs = zip(own[::-1], shape[::-1], strict=False)
    return len(own) <= len(shape) and all(length in (1, other) for length, other in pairs)


def common_shape(shapes: Sequence[Shape]) -> Shape:
    """What the shapes of a model's parameters broadcast to."""
    try:
        return np.broadcast_shapes(*shapes)
    except ValueError:
        listed = " and ".join(map(str, shapes))
        raise ValueError(f"the parameters' shapes {listed} do not broadcast together") from None


def support_ends(support: object) -> tuple[int, int]:
    """The checked ends of a support."""
    if not isinstance(support, tuple | list | np.ndarray) or len(support) != 2:
        raise TypeError(f"support must be a pair (first, last), not {support!r}")
    first = integer(support[0], "the first value of the support", -(2**31), 2**31 - 1)
    return first, integer(support[1], "the last value of the support", first, 2**31 - 1)


def evaluate(cdf: Callable[..., ArrayLike], points: Array, parameters: Sequence[Array]) -> Array:
    """The checked result of a vectorized CDF."""
    below = numbers(cdf(points, *parameters), "the result of the CDF")
    if below.shape != points.shape:
        raise ValueError(
            f"a vectorized CDF must return the shape of x, {points.shape}, not {below.shape}"
        )
    return below.astype(np.float64)
