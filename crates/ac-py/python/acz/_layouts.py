"""The type and shape of what is compressed. They are hints: a wrong or missing one costs size."""

import contextlib
import functools
import math
import pickle
import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from . import _native
from ._arrays import Shape, integer
from ._tensors import is_bfloat16

Layout = tuple[_native.Dtype | None, Shape | None]
UNKNOWN: Layout = None, None

# The library takes no longer records, so there is no use in spelling them out.
_MOST_FIELDS = 4096
# NumPy's kinds for the formats of the buffer protocol.
_KINDS = {
    **dict.fromkeys("bhilqn", "i"),
    **dict.fromkeys("BHILQNPuwc?", "u"),
    **dict.fromkeys("efd", "f"),
    **dict.fromkeys(["Zf", "Zd"], "c"),
}


def layout_of(data: Any, dtype: Any, shape: Any) -> Layout:
    """That of `data`, but for what the options `dtype` and `shape` say."""
    own_dtype, own_shape = _own(data)
    if dtype is None and shape is None:
        return UNKNOWN if own_dtype is None else (own_dtype, own_shape)
    lengths = None if shape is None else _lengths(shape)
    if dtype is None and own_shape is None:
        raise ValueError("a shape for plain bytes must come with a dtype")
    named = own_dtype if dtype is None else _named(dtype)
    if named is None:
        return UNKNOWN
    if lengths is None and own_dtype is not None and own_dtype.size == named.size:
        return named, own_shape
    return named, lengths


def _own(data: Any) -> Layout:
    """Only plain bytes have no shape.

    They may be a file, whose headers the library reads only if it is told nothing.
    """
    if type(data) is bytes:
        return UNKNOWN
    if isinstance(data, np.ndarray):
        is_plain = data.ndim < 2 and data.dtype.char in "BS" and data.itemsize == 1
        return UNKNOWN if is_plain else (_from_numpy(data.dtype), data.shape)
    view = memoryview(data)
    shape = view.shape or ()
    if len(shape) < 2 and view.format[-1:] in "Bcs" and view.itemsize == 1:
        return UNKNOWN
    if isinstance(data, pickle.PickleBuffer) and view.f_contiguous and not view.c_contiguous:
        shape = shape[::-1]
    if view.format.startswith("T") and isinstance(view.obj, np.ndarray):
        return _from_numpy(view.obj.dtype), shape
    return _from_format(view.format, view.itemsize), shape


def _lengths(shape: Any) -> Shape:
    lengths = list(shape) if isinstance(shape, Iterable) else [shape]
    # The first is not used, so it may be -1 as for `reshape`.
    return tuple(
        max(0, integer(length, "a length in shape", 0 if axis else -1, 2**63 - 1))
        for axis, length in enumerate(lengths)
    )


def _named(name: Any) -> _native.Dtype | None:
    if isinstance(name, str) and name in ("bf16", "bfloat16"):
        return _native.Dtype("bf16")
    try:
        dtype = np.dtype(name)
    except (TypeError, ValueError, SyntaxError):
        raise (ValueError if isinstance(name, str) else TypeError)(
            f"unknown dtype {name!r}: take int8 to int64, uint8 to uint64, float16 to float64, "
            "bfloat16, complex64, complex128, bool, datetime64, or whatever else numpy.dtype takes"
        ) from None
    if dtype.hasobject:
        raise TypeError("dtype must not be of objects")
    return _from_numpy(dtype)


@functools.lru_cache(256)
def _from_numpy(dtype: np.dtype[Any]) -> _native.Dtype | None:
    with contextlib.suppress(ValueError, RecursionError):
        return _native.Dtype(",".join(_fields(dtype)))
    return None


@functools.lru_cache(256)
def _from_format(format: str, size: int) -> _native.Dtype | None:
    letters = re.sub("^[@=<>!]", "", format)
    order = {"<": "<", ">": ">", "!": ">"}.get(format[:1], "=")
    with contextlib.suppress(KeyError, ValueError):
        return _native.Dtype(f"{order}{_KINDS[letters]}{size}")
    return None


def _fields(dtype: np.dtype[Any]) -> list[str]:
    """The type strings of an element's parts as they lie in memory, with its padding."""
    if is_bfloat16(dtype):
        return ["bf16be" if dtype.str[0] == ">" else "bf16"]
    if dtype.subdtype:
        fields, count = _fields(dtype.base), math.prod(dtype.shape)
        if len(fields) * count > _MOST_FIELDS:
            raise ValueError("too many fields")
        return fields * count
    if dtype.names is None or dtype.fields is None:
        return [dtype.str] if dtype.itemsize else []
    fields, end = [], 0
    members = [dtype.fields[name][:2] for name in dtype.names if dtype[name].itemsize]
    for member, offset in sorted(members, key=lambda member: member[1]):
        if offset < end:
            raise ValueError("the fields overlap")
        fields += [f"|V{offset - end}", *_fields(member)]
        end = offset + member.itemsize
    return [field for field in [*fields, f"|V{dtype.itemsize - end}"] if field != "|V0"]
