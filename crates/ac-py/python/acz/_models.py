"""Models whose distributions the caller gives."""

from __future__ import annotations

import copy
from collections.abc import Callable, Iterable, Sequence
from functools import partial
from operator import methodcaller
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import FIRST, Array, Shape, common_shape, integer, numbers

_INT32 = (-(2**31), 2**31 - 1)
# The kind of model, what all its symbols share, and its columns.
Batch = tuple[str, Any, Sequence[Any]]
SIGMOID_ADVICE = "; if these are logits, pass their sigmoid"


class Model:
    """The base of all models: an array of distributions, one for each symbol.

    It broadcasts to the shape of the symbols. Its values are checked as they are used.
    It may refer to the arrays that it was given, so leave those unchanged while it is in use.
    """

    # How many distributions `select` chooses among.
    _choices = 1

    def __init__(self, kind: str, shared: Any, columns: Sequence[Array], **keywords: Any) -> None:
        self._kind, self._shared, self._columns, self._keywords = kind, shared, columns, keywords
        self._shape = common_shape([column.shape for column in columns])

    @property
    def shape(self) -> Shape:
        """The shape of the array of distributions."""
        return self._shape

    def __repr__(self) -> str:
        return f"<acz.{type(self).__name__} of shape {self._shape}>"

    def __reduce__(self) -> tuple[Any, ...]:
        # A pickle holds the arguments, which are public, and so outlives any change in here.
        arguments, keywords = self._arguments()
        return partial(type(self), **keywords), arguments

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return tuple(self._columns), self._keywords

    def _domain(self) -> str:
        """The symbols that it codes, for a message."""
        if self._keywords.get("escape"):
            return "the range of int32"
        if "support" in self._keywords:
            first, last = self._keywords["support"]
            return f"the support ({first}, {last}); widen that, or pass escape=True"
        return "those that the model can code"

    def _advice(self, index: int, shape: Shape) -> str:
        """The end of a message about the parameters of the symbol at a flat `index`."""
        return ""

    def _parameter(self, column: int, index: int, shape: Shape) -> float:
        return float(np.broadcast_to(self._columns[column], shape).flat[index])

    def _bank(self) -> _native.Bank:
        """The tables that it chooses among, for lanes."""
        raise NotImplementedError

    def _settle(self, keep: bool) -> None:
        """Ends a call, keeping what was learned in it or not."""


def _support(support: tuple[int, int], escape: bool) -> _native.Support:
    if not isinstance(support, tuple | list | np.ndarray) or len(support) != 2:
        raise TypeError(f"support must be a pair (first, last), not {support!r}")
    first = integer(support[0], "the first value of the support", *_INT32)
    return _native.Support(
        first, integer(support[1], "the last value of the support", first, _INT32[1]), bool(escape)
    )


class _Curve(Model):
    _number: ClassVar[int]

    def __init__(
        self, mean: ArrayLike, scale: ArrayLike, *, support: tuple[int, int], escape: bool = False
    ) -> None:
        """`support` is the first and the last integer that can be coded; all between can be too.

        With `escape`, so can any other 32-bit integer, at a cost that grows with its distance.
        """
        shared = (self._number, _support(support, escape))
        columns = [numbers(mean, "mean"), numbers(scale, "scale")]
        super().__init__("curve", shared, columns, support=support, escape=escape)


class Gaussian(_Curve):
    """Normal distributions, rounded to integers. The scale is the standard deviation."""

    _number = 0


class Laplace(_Curve):
    """Laplace distributions, rounded to integers."""

    _number = 1


class Logistic(_Curve):
    """Logistic distributions, rounded to integers."""

    _number = 2


class Cauchy(_Curve):
    """Cauchy distributions, rounded to integers. `mean` is taken as the median."""

    _number = 3


class CustomCdf(Model):
    """Your own distributions: `cdf(x, *parameters)` is the probability below `x`, for scalars.

    It is called about log2 of the support's size times for each symbol, and must give the same
    results on both sides. They are clamped to between 0 and 1. A function that does not rise
    still decodes, but wastes bits. `support` and `escape` are as for `Gaussian`.
    """

    def __init__(
        self,
        cdf: Callable[..., float],
        *parameters: ArrayLike,
        support: tuple[int, int],
        escape: bool = False,
    ) -> None:
        self._cdf = cdf
        columns = [numbers(parameter, "parameters") for parameter in parameters]
        shared = (cdf, _support(support, escape))
        super().__init__("custom", shared, columns, support=support, escape=escape)

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self._cdf, *self._columns), self._keywords


class _Trials(Model):
    """Its last column is a probability."""

    def _advice(self, index: int, shape: Shape) -> str:
        probability = self._parameter(-1, index, shape)
        return SIGMOID_ADVICE if probability < 0 or probability > 1 else ""


class Bernoulli(_Trials):
    """The symbols 0 and 1, with the probability of 1."""

    def __init__(self, probability: ArrayLike) -> None:
        super().__init__("bernoulli", None, [numbers(probability, "probability")])


class Binomial(_Trials):
    """The number of successes in so many trials."""

    def __init__(self, trials: ArrayLike, probability: ArrayLike) -> None:
        columns = [numbers(trials, "trials", np.int64), numbers(probability, "probability")]
        super().__init__("binomial", None, columns)


class Selection(Model):
    """What `select` returns: for each symbol, one of the distributions that `owner` keeps."""

    def __init__(self, owner: Model, indexes: ArrayLike) -> None:
        self._owner = owner
        columns = [numbers(indexes, "indexes", np.int64)]
        super().__init__(owner._kind, owner._shared, columns, **owner._keywords)

    def __reduce__(self) -> tuple[Any, ...]:
        return methodcaller("select", self._columns[0]), (self._owner,)

    def __copy__(self) -> Selection:
        # A copy that shared its owner would not decode what this one encodes.
        return Selection(copy.copy(self._owner), self._columns[0])

    def _bank(self) -> _native.Bank:
        return self._owner._bank()

    def _settle(self, keep: bool) -> None:
        self._owner._settle(keep)


class Tables(Model):
    """A bank of fixed tables. Without `select` it codes under the first, and warns if it has more.

    Each of `cdfs` holds integer counts: 0, and then the running sum up to each symbol. `offsets`
    gives the value of each table's first symbol. With `escape`, the last symbol of each table
    stands for every other 32-bit integer.
    """

    def __init__(
        self, cdfs: Iterable[ArrayLike], offsets: ArrayLike = 0, *, escape: bool = False
    ) -> None:
        tables = [
            numbers(cdf, f"table {index}", np.uint32).astype(np.uint32)
            for index, cdf in enumerate(cdfs)
        ]
        if any(table.ndim != 1 for table in tables):
            raise ValueError("cdfs must be a list of tables, each with one axis")
        firsts = numbers(offsets, "offsets", np.int32).astype(np.int32)
        if firsts.shape not in ((), (len(tables),)):
            raise ValueError(f"offsets has shape {firsts.shape}, for {len(tables)} tables")
        self._given, self._choices = (tables, firsts), len(tables)
        pairs = zip(np.broadcast_to(firsts, len(tables)).tolist(), tables, strict=True)
        self._native_arguments = (list(pairs), bool(escape))
        self._made_bank: _native.Bank | None = None
        super().__init__("tables", _native.Tables(*self._native_arguments), [FIRST], escape=escape)

    def select(self, indexes: ArrayLike) -> Model:
        """The model that codes each symbol under the table with its index."""
        return Selection(self, indexes)

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return self._given, self._keywords

    def _bank(self) -> _native.Bank:
        if self._made_bank is None:
            try:
                self._made_bank = _native.Bank(*self._native_arguments)
            except ValueError as error:
                raise ValueError(f"in lanes, {error}: use acz.Encoder and acz.Decoder") from None
        return self._made_bank
