"""Models that learn from the symbols that they code."""

from __future__ import annotations

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, integer, numbers, optional
from ._models import SIGMOID_ADVICE, Model
from ._selections import Selectable, Selection

_MOST_COUNTS = 1 << 26


class _Learning(Selectable):
    def __init__(self, learners: _native.Adaptive, contexts: int) -> None:
        self._learners = learners
        super().__init__("adaptive", learners, contexts)

    def select(self, contexts: ArrayLike) -> Model:
        """The model that codes each symbol in its context. What it learns, this one keeps."""
        return Selection(self, contexts)


class Adaptive(_Learning):
    """Learns the distribution of the symbols 0 to `symbols` - 1, in each of so many contexts.

    The decoder needs a model in the state that the encoder's started in: a new one, or a copy.
    `counts` gives a start other than even. They are halved whenever they add up to more than
    `limit`, so a lower one forgets faster. Without `select` it is in context 0, and warns if it has
    more.
    """

    def __init__(
        self, symbols: int, contexts: int = 1, *, counts: ArrayLike = 1, limit: int | None = None
    ) -> None:
        symbols = integer(symbols, "symbols", 1, 1 << 24)
        self._size = (integer(contexts, "contexts", 1, _MOST_COUNTS // symbols), symbols)
        self._limit = optional(limit, "limit")
        first = np.broadcast_to(numbers(counts, "counts", np.uint32), self._size).astype(np.uint32)
        super().__init__(_native.Adaptive.from_counts(first, self._limit), self._size[0])

    @property
    def counts(self) -> Array:
        """A copy of the counts, with a row for each context."""
        return np.array(self._learners.state(), np.uint32).reshape(self._size)

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return self._size[::-1], {"counts": self.counts, "limit": self._limit}


class AdaptiveBit(_Learning):
    """Follows the probability of 1 among the symbols 0 and 1, in each of so many contexts.

    It forgets over about 64 symbols. Otherwise it is used as `Adaptive` is.
    """

    def __init__(self, contexts: int = 1, *, probability: ArrayLike = 0.5) -> None:
        contexts = integer(contexts, "contexts", 1, 1 << 24)
        ones = np.broadcast_to(numbers(probability, "probability"), contexts).astype(np.float64)
        if not np.all((ones >= 0) & (ones <= 1)):
            advice = "" if np.isnan(ones).any() else SIGMOID_ADVICE
            raise ValueError(f"probability must be from 0 to 1{advice}")
        of_zero = np.clip(np.rint((1 - ones) * 65536), 1, 65535).astype(int)
        super().__init__(_native.Adaptive.from_probabilities(of_zero.tolist()), contexts)

    @property
    def probability(self) -> Array:
        """The probability of 1 in each context."""
        return np.array([1 - of_zero / 65536 for of_zero in self._learners.state()])

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        probability = self.probability
        return (len(probability),), {"probability": probability}
