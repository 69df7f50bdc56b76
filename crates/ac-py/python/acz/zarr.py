"""The codec "acz" for Zarr's format 3, which takes no numcodecs codec as it is."""

import asyncio
import math
import sys
from dataclasses import dataclass
from typing import Any

if sys.version_info < (3, 11):
    raise ImportError("Zarr 3 needs Python 3.11: for Zarr 2, take acz.numcodecs.Acz")

import numpy as np
from zarr.abc.codec import BytesBytesCodec
from zarr.core.array_spec import ArraySpec
from zarr.core.buffer import Buffer

from ._arrays import Array
from ._files import decompress
from .numcodecs import Acz

__all__ = ["AczCodec"]


def _dtype(spec: ArraySpec) -> np.dtype[Any]:
    # Up to Zarr 3.0, the type is NumPy's own.
    return spec.dtype if isinstance(spec.dtype, np.dtype) else spec.dtype.to_native_dtype()


def _as_elements(data: Array, spec: ArraySpec) -> Array:
    """A chunk's bytes as the array that they stand for, unless an earlier codec has resized them.

    The spec follows transposes and shards, but not the byte order that the codec "bytes" chose.
    That codec hands on a view of an array in its order, and is little-endian by default.
    """
    dtype = _dtype(spec)
    if dtype.hasobject or not data.size or data.nbytes != math.prod(spec.shape) * dtype.itemsize:
        return data.view(np.uint8)
    if isinstance(data.base, np.ndarray) and data.base.dtype in (dtype, dtype.newbyteorder()):
        dtype = data.base.dtype
    elif dtype.names is None:
        dtype = dtype.newbyteorder("<")
    return data.view(dtype).reshape(spec.shape)


def _most_bytes(spec: ArraySpec) -> int | None:
    """A bound on what a chunk can decompress to, unless its elements vary in length.

    Zarr does not tell a codec which others come before it. So this leaves room for their checksums,
    headers and wider types, and for the index of a shard with a chunk for each element.
    """
    dtype = _dtype(spec)
    if dtype.hasobject or not dtype.itemsize:
        return None
    return math.prod(spec.shape) * (2 * dtype.itemsize + 32) + (16 << 20)


@dataclass(frozen=True)
class AczCodec(BytesBytesCodec):
    """Stores each chunk as an .acz frame. The options are those of `acz.compress`."""

    is_fixed_size = False

    level: int = 3
    model: str | None = None
    stride: int | None = None

    def __post_init__(self) -> None:
        self._codec()

    @classmethod
    def from_dict(cls, data: dict[str, Any]) -> "AczCodec":
        """The codec that an array's metadata describes."""
        return cls(**data.get("configuration", {}))

    def to_dict(self) -> dict[str, Any]:
        """Its description for an array's metadata."""
        options = self._codec().get_config()
        del options["id"]
        return {"name": Acz.codec_id, "configuration": options}

    def compute_encoded_size(self, input_byte_length: int, chunk_spec: ArraySpec) -> int:
        """Raises NotImplementedError, which is how Zarr is told that the size varies."""
        raise NotImplementedError

    def _codec(self) -> Acz:
        return Acz(self.level, self.model, self.stride)

    async def _encode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        elements = _as_elements(chunk.as_numpy_array(), spec)
        packed = await asyncio.to_thread(self._codec().encode, elements)
        return spec.prototype.buffer.from_bytes(packed)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        code = chunk.as_numpy_array()
        data = await asyncio.to_thread(decompress, code, max_output=_most_bytes(spec))
        return spec.prototype.buffer.from_bytes(data)
