"""Fixed tables."""

from __future__ import annotations

from collections.abc import Iterable, Sized
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, as_array, integer, numbers
from ._models import Model
from ._selections import Selectable, Selection
from ._subnormals import widened


class Tables(Selectable):
    """A bank of fixed tables. Without `select` it codes under the first, and warns if it has more.

    Each of `cdfs` holds integer counts: 0, and then the running sum up to each symbol. `offsets`
    gives the value of each table's first symbol. For padded tables, such as CompressAI's, `lengths`
    gives the number of entries that each has, the 0 included. With `escape`, the last symbol of
    each table stands for every other 32-bit integer.
    """

    def __init__(
        self,
        cdfs: Iterable[ArrayLike],
        offsets: ArrayLike = 0,
        lengths: ArrayLike | None = None,
        escape: bool = False,
    ) -> None:
        rows = _rows(cdfs, "cdfs")
        if lengths is not None:
            ends = _for_each(rows, lengths, "lengths").tolist()
            rows = [
                row[: integer(end, f"the length of table {index}", 2, len(row))]
                for index, (row, end) in enumerate(zip(rows, ends, strict=True))
            ]
        self._cdfs = [
            numbers(row, f"table {index}", np.uint32).astype(np.uint32)
            for index, row in enumerate(rows)
        ]
        self._offsets, self._has_escape = _for_each(rows, offsets, "offsets"), bool(escape)
        tables = _native.Tables(self._offsets.tolist(), self._cdfs, self._has_escape)
        super().__init__("tables", tables, len(rows))

    @classmethod
    def from_probabilities(
        cls, rows: Iterable[ArrayLike], offsets: ArrayLike = 0, escape: bool = False
    ) -> Tables:
        """A table for each row of probabilities, in which every value of the row can be coded.

        With `escape`, so can any other 32-bit integer: those share what the row lacks of a sum of
        one. Without, the rows need not add up to one.
        """
        cdfs = []
        for index, row in enumerate(_rows(rows, "rows")):
            probabilities = np.array(widened(numbers(row, f"row {index}")), np.float64)
            try:
                cdfs.append(_native.quantize(probabilities, bool(escape)))
            except ValueError as error:
                raise ValueError(f"in row {index}, {error}") from None
        return cls(cdfs, offsets, escape=escape)

    def select(self, indexes: ArrayLike) -> Model:
        """The model that codes each symbol under the table with its index."""
        return Selection(self, indexes)

    def _arguments(self) -> tuple[tuple[Any, ...], dict[str, Any]]:
        return (self._cdfs, self._offsets), {"escape": self._has_escape}

    def _domain(self) -> str:
        return "the range of int32" if self._has_escape else super()._domain()


def _rows(given: Any, name: str) -> list[Array]:
    # A tensor need not be iterable, and would be slow at it.
    rows = list(map(as_array, as_array(given) if hasattr(given, "__dlpack__") else given))
    if any(row.ndim != 1 for row in rows):
        raise ValueError(f"{name} must be a list of tables, each with one axis")
    return rows


def _for_each(tables: Sized, given: ArrayLike, name: str) -> Array:
    """An int32 for each of the tables."""
    array = numbers(given, name, np.int32)
    if array.shape not in ((), (len(tables),)):
        raise ValueError(f"{name} has shape {array.shape}, for {len(tables)} tables")
    return np.broadcast_to(array, len(tables)).astype(np.int32)
