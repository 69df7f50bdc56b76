"""Models that keep several distributions, and the choice among them."""

from __future__ import annotations

import copy
from operator import methodcaller
from typing import Any

from numpy.typing import ArrayLike

from ._arrays import warn
from ._models import Model


class Selectable(Model):
    """By itself it codes under the first of its distributions, and warns if it has more."""

    def __init__(self, kind: str, shared: Any, choices: int) -> None:
        self._kind, self._shared, self._choices = kind, shared, choices
        self._describe(kind, shared, 0)
        self._native_warns = choices > 1

    def _warn(self) -> None:
        warn(
            f"without select, only the first of this model's {self._choices} distributions is"
            " used: pass model.select(indexes), or model.select(0) if that is meant"
        )


class Selection(Model):
    """What `select` returns: for each symbol, one of the distributions that `owner` keeps."""

    def __init__(self, owner: Selectable, indexes: ArrayLike) -> None:
        self._owner = owner
        self._describe(owner._kind, owner._shared, indexes)

    def __reduce__(self) -> tuple[Any, ...]:
        return methodcaller("select", *self._parameters()), (self._owner,)

    def __copy__(self) -> Selection:
        # A copy that shared its owner would not decode what this one encodes.
        return Selection(copy.copy(self._owner), *self._parameters())

    def _domain(self) -> str:
        return self._owner._domain()
