"""Casts that stay exact in a thread which takes subnormal floats for zero.

Libraries built for fast math switch the processor to that mode, often for the whole process. NumPy
then widens a subnormal float32 to 0, though float64 has it as a normal number.
"""

from typing import Any

import numpy as np

_LEAST: float = np.uint64(1).view(np.float64).item()
_MANTISSA = np.uint32(2**23 - 1)


def are_flushed() -> bool:
    """Whether this thread is in that mode."""
    return _LEAST + _LEAST == 0


def widened(value: Any) -> Any:
    """`value`, in which each array that holds a subnormal float32 has become float64."""
    if isinstance(value, list | tuple):
        return [item if type(item) is float else widened(item) for item in value]
    if not isinstance(value, np.ndarray | np.generic):
        return value
    if value.dtype == object:
        return np.array(widened(value.tolist()), object)
    # "V" is the kind of bfloat16.
    if value.dtype.kind not in "fV" or value.itemsize > 4:
        return value
    # Step by step, the operations on arrays would take most of the time.
    if value.size == 1 and abs(value.item()) >= 2**-126:
        return value
    narrow = np.asarray(value, np.float32)
    magnitude = narrow.view(np.uint32) & np.uint32(2**31 - 1)
    is_subnormal = (magnitude > 0) & (magnitude <= _MANTISSA)
    if not is_subnormal.any():
        return value
    return np.where(is_subnormal, np.copysign(magnitude * np.float64(2**-149), narrow), narrow)
