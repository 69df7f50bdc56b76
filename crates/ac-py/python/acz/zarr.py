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

from ._files import decompress
from .numcodecs import Acz

__all__ = ["AczCodec"]


def _most_bytes(spec: ArraySpec) -> int | None:
    """A bound on what a chunk can decompress to, unless its elements vary in length.

    Zarr does not tell a codec which others come before it. So this leaves room for their checksums,
    headers and wider types, and for the index of a shard with a chunk for each element.
    """
    # Up to Zarr 3.0, the type is NumPy's own.
    dtype = spec.dtype if isinstance(spec.dtype, np.dtype) else spec.dtype.to_native_dtype()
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
        packed = await asyncio.to_thread(self._codec().encode, chunk.as_numpy_array())
        return spec.prototype.buffer.from_bytes(packed)

    async def _decode_single(self, chunk: Buffer, spec: ArraySpec) -> Buffer:
        code = chunk.as_numpy_array()
        data = await asyncio.to_thread(decompress, code, max_output=_most_bytes(spec))
        return spec.prototype.buffer.from_bytes(data)
