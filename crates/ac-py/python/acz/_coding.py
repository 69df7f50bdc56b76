"""What all coders share: copies, options, and the wording of refusals."""

from __future__ import annotations

import copy
import numbers
from typing import Any, NoReturn, TypeVar

import numpy as np

from . import _native
from ._arrays import as_array, misfit, optional, place, warn_if_masked
from ._models import Model
from ._tensors import without_bfloat16

_Self = TypeVar("_Self", bound="_Coder")


class _Coder:
    """A copy, shallow or deep, goes on by itself from where the original stands."""

    _coder: Any

    def __copy__(self: _Self) -> _Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), _coder=self._coder.copy())
        return twin

    def __deepcopy__(self: _Self, memo: dict[int, Any]) -> _Self:
        twin = memo[id(self)] = self.__copy__()
        # A subclass may hold more, such as its models.
        added = {name: held for name, held in vars(twin).items() if name != "_coder"}
        vars(twin).update(copy.deepcopy(added, memo))
        return twin

    def __getstate__(self) -> NoReturn:
        raise TypeError("a coder cannot be pickled: pickle the finished code and the models")


def guards(check_every: int | None, tolerance: float | None) -> tuple[int | None, float | None]:
    """The two options, in the types that the native half takes."""
    if not isinstance(tolerance, numbers.Real | None):
        raise TypeError(f"tolerance must be a number, not {tolerance!r}")
    # Any tolerance beyond these is refused, and an integer could overflow a float.
    held = None if tolerance is None else float(max(min(tolerance, 1), -1))
    return optional(check_every, "check_every"), held


def code_bytes(code: Any) -> bytes:
    warn_if_masked(code)
    return code if isinstance(code, bytes) else memoryview(code).tobytes()


def worded(refusal: _native.Refusal, model: Model, symbols: Any = None) -> ValueError:
    """The error for a refusal, in which only an encoder can have a symbol at fault."""
    shape, index, cause = refusal.args
    if cause:
        return ValueError(place(index, shape) + cause + model._advice(index, shape))
    symbol = without_bfloat16(as_array(symbols)).flat[index]
    if float(symbol).is_integer() and -(2**63) <= int(symbol) < 2**63:
        cause = f"the symbol {int(symbol)} is outside {model._domain()}"
    else:
        cause = misfit("symbols", np.int64, symbol)
    return ValueError(place(index, shape) + cause)
