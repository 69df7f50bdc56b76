"""The numcodecs codec "acz", for Zarr's format 2 and whatever else takes one."""

from typing import Any

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray, ensure_ndarray, ndarray_copy

from ._arrays import integer, optional, warn_if_masked
from ._files import compress, decompress

__all__ = ["Acz"]


class Acz(Codec):  # type: ignore[misc]
    """Stores each chunk as an .acz frame. The options are those of `acz.compress`."""

    codec_id = "acz"

    def __init__(self, level: int = 3, model: str | None = None, stride: int | None = None) -> None:
        # Plain integers, since the options end up in JSON.
        self.level, self.stride = integer(level, "level", 1, 9), optional(stride, "stride")
        self.model = model
        self.encode(b"")  # Refuses bad options now, and not at the first chunk.

    def encode(self, buf: Any) -> bytes:
        """Compresses the bytes of `buf`, in the order in which they lie in memory."""
        warn_if_masked(buf)
        data = ensure_contiguous_ndarray(buf)
        return compress(data, self.level, model=self.model, stride=self.stride)

    def decode(self, buf: Any, out: Any = None) -> Any:
        """Decompresses `buf`, into `out` if that is given.

        `out` must have the size of the data, and a code of more is refused before it is decoded.
        It is filled in Fortran order if it is contiguous in that, and otherwise in C order.
        """
        code = ensure_contiguous_ndarray(buf)
        if out is None:
            return decompress(code)
        target = ensure_ndarray(out)
        if target.dtype.hasobject:
            raise TypeError("out must not be an array of objects")
        if not target.flags.writeable:
            raise ValueError("out is read-only")
        data = decompress(code, max_output=target.nbytes)
        if len(data) != target.nbytes:
            raise ValueError(f"out has {target.nbytes} bytes, but the data has {len(data)}")
        return ndarray_copy(data, out)
