"""The numcodecs codec "acz", for Zarr's format 2 and whatever else takes one."""

from typing import Any

from numcodecs.abc import Codec
from numcodecs.compat import ensure_contiguous_ndarray, ensure_ndarray, ensure_ndarray_like

from ._arrays import Array, integer, optional, warn_if_masked
from ._files import compress, decompress, decompressor_for
from ._outputs import as_output, fill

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
        """Compresses the bytes of `buf`, in the order in which they lie in memory.

        An array's type and shape are used to predict it.
        """
        warn_if_masked(buf)
        # Only its checks are wanted: what it returns is flat, and may have lost its byte order.
        ensure_contiguous_ndarray(buf)
        data = _in_memory_order(ensure_ndarray(buf))
        return compress(data, self.level, model=self.model, stride=self.stride)

    def decode(self, buf: Any, out: Any = None) -> Any:
        """Decompresses `buf`, into `out` if that is given.

        `out` must have the size of the data, and a code of more is refused before it is decoded.
        It is filled in Fortran order if it is contiguous in that, and otherwise in C order.
        """
        code = ensure_contiguous_ndarray(buf)
        if out is None:
            return decompress(code)
        target = ensure_ndarray_like(out)
        output = as_output(ensure_ndarray(target))
        decompressor = decompressor_for(output.nbytes, None, 1, lent=output.nbytes)
        fill(_in_memory_order(output), code, decompressor, is_exact=True)
        return target


def _in_memory_order(array: Array) -> Array:
    return array.T if array.flags.f_contiguous and not array.flags.c_contiguous else array
