"""The header of NumPy's .npy format.

NumPy's public functions neither read version 3 nor bound the header before they read it.
"""

import ast
import math
import re
from typing import IO, Any, NamedTuple

import numpy as np
from numpy.lib.format import descr_to_dtype, dtype_to_descr

from ._arrays import Array, Shape
from ._native import DecodeError

_MAGIC = b"\x93NUMPY"
# For each version, the bytes that hold the text's length, and its encoding.
_VERSIONS = {b"\1\0": (2, "latin1"), b"\2\0": (4, "latin1"), b"\3\0": (4, "utf8")}
_ALIGNMENT = 64
# NumPy leaves room for so many digits, so that a file can grow in place.
_GROWTH_DIGITS = 21
# Enough for some ten thousand fields. Parsing takes hundreds of times as much memory.
_LONGEST_TEXT = 1 << 18


class Header(NamedTuple):
    dtype: np.dtype[Any]
    shape: Shape
    is_fortran: bool

    @property
    def nbytes(self) -> int:
        return math.prod(self.shape) * self.dtype.itemsize


def header_for(array: Array, is_fortran: bool) -> bytes:
    """What `numpy.save` writes before the elements."""
    entries = f"'descr': {_description(array.dtype)!a}, 'fortran_order': {is_fortran}"
    text = f"{{{entries}, 'shape': {array.shape}, }}"
    if array.ndim:
        text += " " * (_GROWTH_DIGITS - len(str(array.shape[-is_fortran])))
    version = b"\1\0" if len(text) + _ALIGNMENT < 0xFFFF else b"\2\0"
    start, width = _MAGIC + version, _VERSIONS[version][0]
    text += " " * (_ALIGNMENT - (len(start) + width + len(text) + 1) % _ALIGNMENT) + "\n"
    if len(text) > _LONGEST_TEXT:
        raise ValueError("the dtype has too many fields to be saved")
    try:
        _parse(text)
    except Exception as error:
        raise ValueError(f".npy cannot describe {array.dtype}") from error
    return start + len(text).to_bytes(width, "little") + text.encode()


def _description(dtype: np.dtype[Any]) -> Any:
    try:
        description = _plain(dtype_to_descr(dtype))
        if not descr_to_dtype(description).hasobject:
            return description
    except (TypeError, ValueError):
        if dtype.names is not None:
            raise ValueError(
                f".npy cannot describe {dtype}: for fields that overlap or are out of order, "
                "save numpy.lib.recfunctions.repack_fields(array)"
            ) from None
    # A type from another package, which NumPy would pickle or could not read back.
    return f"|V{dtype.itemsize}"


def _plain(description: Any) -> Any:
    """Names that came from an array are NumPy's scalars, which print as calls."""
    if isinstance(description, list | tuple):
        return type(description)(map(_plain, description))
    return description.item() if isinstance(description, np.generic) else description


def read_header(file: IO[bytes]) -> Header:
    """Leaves `file` at the first element. It raises `DecodeError` for a bad header."""
    if file.read(len(_MAGIC)) != _MAGIC:
        raise DecodeError("the data is not a .npy file: read it with acz.open or acz.decompress")
    version = _read(file, 2)
    if version not in _VERSIONS:
        raise DecodeError(f"unknown version {version[0]}.{version[1]} of .npy")
    width, encoding = _VERSIONS[version]
    length = int.from_bytes(_read(file, width), "little")
    if length > _LONGEST_TEXT:
        raise DecodeError(f"the .npy header has {length} bytes, and {_LONGEST_TEXT} are allowed")
    text = _read(file, length)
    try:
        header = _parse(text.decode(encoding))
    # Neither Python's parser nor NumPy's says what it may raise.
    except Exception as error:
        raise DecodeError(f"the .npy header is invalid: {text[:200].strip()!r}") from error
    if header.dtype.hasobject:
        raise DecodeError("the file holds pickled objects, which are never loaded")
    return header


def _read(file: IO[bytes], size: int) -> bytes:
    data = file.read(size)
    if len(data) < size:
        raise DecodeError("the data ends inside its .npy header")
    return data


def _parse(text: str) -> Header:
    try:
        entries = ast.literal_eval(text)
    except SyntaxError:
        # Python 2 wrote long integers as 12L.
        entries = ast.literal_eval(re.sub(r"(?<=\d)L(?=[,)])", "", text))
    header = Header(descr_to_dtype(entries["descr"]), entries["shape"], entries["fortran_order"])
    if (len(entries), type(header.shape), type(header.is_fortran)) != (3, tuple, bool):
        raise ValueError("unexpected entries")
    if header.dtype.subdtype or any(type(length) is not int for length in header.shape):
        raise ValueError("not a shape")
    # NumPy checks the lengths and their number, and takes no memory for this.
    np.broadcast_to(np.uint8(0), header.shape)
    return header
