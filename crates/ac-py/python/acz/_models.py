"""Models whose distributions the caller gives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, Shape
from ._tensors import without_bfloat16

SIGMOID_ADVICE = "; if these are logits, pass their sigmoid"


class Model(_native.Model):
    """The base of all models: an array of distributions, one for each symbol.

    It broadcasts to the shape of the symbols. Its values are checked as they are used.
    It may refer to the arrays that it was given, so leave those unchanged while it is in use.
    """

    def __init__(self, kind: str, shared: Any, columns: Sequence[Any], **keywords: Any) -> None:
        self._describe(kind, shared, *columns)

    @property
    def shape(self) -> Shape:
        """The shape of the array of distributions."""
        return self._native_shape

    def __repr__(self) -> str:
        return f"<acz.{type(self).__name__} of shape {self.shape}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle holds the arguments, which are public, and so outlives any change in here.
        arguments, keywords = self._arguments()
        return partial(type(self), **keywords), arguments

    def _parameters(self) -> tuple[Array, ...]:
        return tuple(np.asarray(without_bfloat16(each)) for each in self._native_parameters)

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        keywords = zip(["support", "escape"], self._native_support or (), strict=False)
        return self._parameters(), dict(keywords)

    def _domain(self) -> str:
        """The symbols that it codes, for a message."""
        match self._native_support:
            case (_, True):
                return "the range of int32"
            case (ends, _):
                return f"the support {ends}; widen that, or pass escape=True"
        return "those that the model can code"

    def _advice(self, index: int, shape: Shape) -> str:
        """The end of a message about the parameters of the symbol at a flat `index`."""
        return ""


class _Curve(Model):
    _number: ClassVar[int]


class Gaussian(_native.Gaussian, _Curve):
    """Normal distributions, rounded to integers. The scale is the standard deviation.

    `support` is the first and the last integer that can be coded; all between can be too. With
    `escape`, so can any other 32-bit integer, at a cost that grows with its distance.
    """

    _number = 0


class Laplace(_native.Laplace, _Curve):
    """Laplace distributions, rounded to integers. The arguments are as for `Gaussian`."""

    _number = 1


class Logistic(_native.Logistic, _Curve):
    """Logistic distributions, rounded to integers. The arguments are as for `Gaussian`."""

    _number = 2


class Cauchy(_native.Cauchy, _Curve):
    """Cauchy distributions, rounded to integers. As `Gaussian`, with `mean` taken as the median."""

    _number = 3


class CustomCdf(Model):
    """Your own distributions: `cdf(x, *parameters)` is the probability below `x`.

    By default it takes scalars, and is called about log2 of the support's size times for each
    symbol. If `vectorized`, it takes float64 arrays of one length and returns another, as those of
    SciPy do, and one call serves many symbols. The code is the same either way.

    Each result must depend on its own arguments alone, and be the same on both sides. Results are
    clamped to between 0 and 1. A function that does not rise still decodes, but wastes bits.
    `support` and `escape` are as for `Gaussian`.
    """

    def __init__(
        self,
        cdf: Callable[..., Any],
        *parameters: ArrayLike,
        support: tuple[int, int],
        escape: bool = False,
        vectorized: bool = False,
    ) -> None:
        self._cdf, self._is_vectorized = cdf, bool(vectorized)
        super().__init__("custom", (cdf, self._is_vectorized, support, bool(escape)), parameters)

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        parameters, keywords = super()._arguments()
        vectorized = {"vectorized": True} if self._is_vectorized else {}
        return (self._cdf, *parameters), keywords | vectorized


class _Trials(Model):
    """Its last parameter is a probability."""

    def _advice(self, index: int, shape: Shape) -> str:
        probability = np.broadcast_to(self._parameters()[-1], shape).flat[index]
        return SIGMOID_ADVICE if probability < 0 or probability > 1 else ""


class Bernoulli(_native.Bernoulli, _Trials):
    """The symbols 0 and 1, with the probability of 1."""


class Binomial(_Trials):
    """The number of successes in so many trials."""

    def __init__(self, trials: ArrayLike, probability: ArrayLike) -> None:
        self._describe("binomial", None, trials, probability)
