"""Models with a row of numbers for each distribution."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Shape, common_shape, reals
from ._models import Model, _Curve


class _Rows(Model):
    def _has_negative(self, index: int, shape: Shape) -> bool:
        """Whether the first parameter has such an entry for the symbol at a flat `index`."""
        first = np.atleast_1d(self._parameters()[0])
        rows = np.broadcast_to(first, shape + first.shape[-1:])
        return bool(np.any(rows[np.unravel_index(index, shape)] < 0))


class Mixture(_Rows):
    """Weighted sums of up to 256 curves, which lie along the last axis of the parameters.

    `kind` is `Gaussian`, `Laplace`, `Logistic` or `Cauchy`, or a list with one for each curve.
    The weights need not add up to one. `support` and `escape` are as for `Gaussian`.
    """

    def __init__(
        self,
        kind: type[_Curve] | Sequence[type[_Curve]],
        weights: ArrayLike,
        means: ArrayLike,
        scales: ArrayLike,
        *,
        support: tuple[int, int],
        escape: bool = False,
    ) -> None:
        arrays = list(map(reals, [weights, means, scales], ["weights", "means", "scales"]))
        shape = common_shape([array.shape for array in arrays])
        if not shape or not shape[-1]:
            raise ValueError("the parameters need a last axis, for the curves of the mixture")
        kinds: list[Any] = list(kind) if isinstance(kind, list | tuple) else [kind] * shape[-1]
        if not all(isinstance(each, type) and issubclass(each, _Curve) for each in kinds):
            raise TypeError("kind must be acz.Gaussian, Laplace, Logistic or Cauchy, or a list")
        if len(kinds) != shape[-1]:
            raise ValueError(f"there are {len(kinds)} kinds for {shape[-1]} curves")
        self._kind = kind
        super().__init__(
            "mixture", ([each._number for each in kinds], support, bool(escape)), arrays
        )

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        parameters, keywords = super()._arguments()
        return (self._kind, *parameters), keywords

    def _advice(self, index: int, shape: Shape) -> str:
        advice = "; if the weights are logits, pass their softmax"
        return advice if self._has_negative(index, shape) else ""


class Categorical(_native.Categorical, _Rows):
    """The symbols 0 to n - 1, from n probabilities or logits along the last axis.

    Probabilities need not add up to one. Every symbol can be coded, even one of probability zero.
    """

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (), {"logits" if self._native_has_logits else "probabilities": self._parameters()[0]}

    def _advice(self, index: int, shape: Shape) -> str:
        if self._native_has_logits or not self._has_negative(index, shape):
            return ""
        return "; if these are logits or log-probabilities, pass them as logits="


class Cdf(Model):
    """The symbols 0 to n - 1, from n + 1 running sums along the last axis, as torchac takes them.

    Integers are counts out of the last, and a symbol with none cannot be coded. Those of 16 bits
    are unsigned, and a last one that has wrapped around stands for 65,536. Floats run from 0 to 1,
    and leave every symbol codable. Whatever lies beyond the ends goes to the symbols there.
    """

    def __init__(self, cdfs: ArrayLike) -> None:
        self._describe("cdf", None, cdfs)
