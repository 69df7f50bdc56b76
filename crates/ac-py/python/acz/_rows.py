"""Models with a row of numbers for each distribution."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._arrays import Array, Shape, as_rows, common_shape, numbers, row_numbers
from ._models import Model, _Curve, _support


class _Rows(Model):
    """Its arrays have a last axis for each distribution, and its one column numbers their rows.

    The rows of all are made on first use, since lanes take them a run at a time.
    """

    def __init__(self, kind: str, arrays: Sequence[Array], shape: Shape, **keywords: Any) -> None:
        self._kind, self._arrays, self._shape, self._keywords = kind, arrays, shape, keywords
        if shape in ((), (1,)):
            # Step by step, putting this off would cost more than doing it.
            self._shared, self._columns = self._share(arrays), [row_numbers(shape)]

    @cached_property
    def _shared(self) -> Any:
        return self._share(self._arrays)

    @cached_property
    def _columns(self) -> Sequence[Array]:  # type: ignore[override]
        return [row_numbers(self._shape)]

    def _share(self, arrays: Sequence[Array]) -> Any:
        """What the native half takes for the rows of these arrays: its own, or parts of them."""
        raise NotImplementedError

    def _has_negative(self, index: int, shape: Shape) -> bool:
        """Whether the first array has such an entry for the symbol at a flat `index`."""
        first = np.atleast_1d(self._arrays[0])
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
        arrays = [numbers(weights, "weights"), numbers(means, "means"), numbers(scales, "scales")]
        shape = common_shape([array.shape for array in arrays])
        if not shape or not shape[-1]:
            raise ValueError("the parameters need a last axis, for the curves of the mixture")
        kinds: list[Any] = list(kind) if isinstance(kind, list | tuple) else [kind] * shape[-1]
        if not all(isinstance(each, type) and issubclass(each, _Curve) for each in kinds):
            raise TypeError("kind must be acz.Gaussian, Laplace, Logistic or Cauchy, or a list")
        if len(kinds) != shape[-1]:
            raise ValueError(f"there are {len(kinds)} kinds for {shape[-1]} curves")
        self._given = (kind, *arrays)
        self._curves = ([each._number for each in kinds], _support(support, escape))
        super().__init__("mixture", arrays, shape[:-1], support=support, escape=escape)

    def _share(self, arrays: Sequence[Array]) -> Any:
        shape = common_shape([array.shape for array in arrays])
        return *self._curves, [as_rows(np.broadcast_to(each, shape), np.float64) for each in arrays]

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return self._given, self._keywords

    def _advice(self, index: int, shape: Shape) -> str:
        advice = "; if the weights are logits, pass their softmax"
        return advice if self._has_negative(index, shape) else ""


class Categorical(_Rows):
    """The symbols 0 to n - 1, from n probabilities or logits along the last axis.

    Probabilities need not add up to one. Every symbol can be coded, even one of probability zero.
    """

    def __init__(
        self, probabilities: ArrayLike | None = None, *, logits: ArrayLike | None = None
    ) -> None:
        given = probabilities if logits is None else logits
        if given is None or (probabilities is not None and logits is not None):
            raise TypeError("give either probabilities or logits")
        self._name = "probabilities" if logits is None else "logits"
        entries = numbers(given, self._name)
        if not entries.shape or not entries.shape[-1]:
            raise ValueError(f"{self._name} need a last axis with an entry for each symbol")
        is_narrow = entries.dtype.kind == "f" and entries.itemsize <= 4
        kind = "categorical32" if is_narrow else "categorical64"
        super().__init__(kind, [entries], entries.shape[:-1])

    def _share(self, arrays: Sequence[Array]) -> Any:
        dtype = np.float32 if self._kind == "categorical32" else np.float64
        return as_rows(arrays[0], dtype), self._name == "logits"

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (), {self._name: self._arrays[0]}

    def _advice(self, index: int, shape: Shape) -> str:
        if self._name == "logits" or not self._has_negative(index, shape):
            return ""
        return "; if these are logits or log-probabilities, pass them as logits="
