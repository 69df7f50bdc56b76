"""The tensors of other libraries, as NumPy arrays over the same memory."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native

# NumPy has no such type. The native half reads this record as one.
BFLOAT16 = np.dtype([("bfloat16", np.uint16)])
# DLPack's numbers for plain memory, and for that which CUDA or ROCm has pinned.
_HOST_DEVICES = (1, 3, 11)


class _Capsule:
    """Hands NumPy a capsule that has been taken from its tensor already."""

    def __init__(self, capsule: Any) -> None:
        self._capsule = capsule

    def __dlpack__(self, **_: Any) -> Any:
        return self._capsule

    def __dlpack_device__(self) -> tuple[int, int]:
        return _HOST_DEVICES[0], 0


def from_tensor(tensor: Any) -> NDArray[Any]:
    """The array for an object with `__dlpack__`. It may have a mask, or the dtype `BFLOAT16`."""
    if not hasattr(tensor, "__array__"):
        return _by_dlpack(tensor)
    try:
        # This goes first, since some libraries fetch their tensors from the GPU for it.
        array: NDArray[Any] = np.asanyarray(tensor)
    except (TypeError, RuntimeError):
        array = _by_dlpack(tensor)
        # With any other type the refusal had a reason, such as a sign that DLPack would lose.
        if array.dtype != BFLOAT16:
            raise
    return array


def _by_dlpack(tensor: Any) -> NDArray[Any]:
    _check_readable(tensor)
    try:
        capsule = tensor.__dlpack__()
    except BufferError:
        # A read-only tensor needs the newer protocol, which NumPy speaks from 2.1 on.
        return np.from_dlpack(tensor)
    is_bfloat16 = _native.relabel_bfloat16(capsule)
    array = np.from_dlpack(_Capsule(capsule))
    return array.view(BFLOAT16) if is_bfloat16 else array


def _check_readable(tensor: Any) -> None:
    try:
        is_on_host = tensor.__dlpack_device__()[0] in _HOST_DEVICES
    except ValueError:
        # torch has devices that DLPack has no number for.
        is_on_host = False
    has_gradients = getattr(tensor, "requires_grad", False)
    faults = ["has gradients"] * has_gradients + ["is not on the CPU"] * (not is_on_host)
    if faults:
        calls = ".detach()" * has_gradients + ".cpu()" * (not is_on_host)
        others = "" if is_on_host or hasattr(tensor, "cpu") else ", or in CuPy tensor.get()"
        raise TypeError(f"the tensor {' and '.join(faults)}: pass tensor{calls}{others}")


def is_bfloat16(dtype: np.dtype[Any]) -> bool:
    """Whether it is `BFLOAT16`, or the type of ml_dtypes, which JAX uses."""
    return dtype == BFLOAT16 or dtype.type.__name__ == "bfloat16"


def without_bfloat16(array: Any) -> Any:
    """`array`, as float32 if it is a `BFLOAT16` one."""
    if isinstance(array, np.ndarray) and array.dtype == BFLOAT16:
        return np.asarray(array.view(np.uint16).astype(np.uint32) << np.uint32(16)).view(np.float32)
    return array
