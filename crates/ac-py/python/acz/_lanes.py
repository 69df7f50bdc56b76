"""The coders that work in vector lanes. They keep the promises of `Encoder` and `Decoder`."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, Shape, as_array, broadcasts, integers, numbers, optional, out_of_range
from ._blocks import blocks
from ._coders import _check_use, _Coder, _Decoder, _not_a_model, _worded
from ._lane_runs import lane_runs
from ._models import Batch, Model

_RUN_OF_BITS = 1 << 16


class LaneEncoder(_Coder):
    """As `Encoder`, and many times faster on long arrays. Its code is for `LaneDecoder` alone.

    `lanes` is a power of two up to 128, each of which costs about four bytes. By default a longer
    message gets more. A model that lanes cannot take, such as an adaptive one, raises `ValueError`.
    """

    # For tests and benchmarks. The bytes do not depend on it.
    _kernel = "auto"

    def __init__(self, lanes: int | None = None, *, check_every: int | None = None) -> None:
        self._coder = _native.LaneEncoder(
            optional(lanes, "lanes"), optional(check_every, "check_every"), self._kernel
        )
        super().__init__()

    def encode(self, model: Model, symbols: ArrayLike) -> None:
        """Encodes one symbol, or an array in C order. The bytes are the same either way."""
        if not isinstance(model, Model):
            raise _not_a_model(model)
        values = as_array(symbols)
        # The native half checks these as it goes, which spares a copy.
        if values.dtype.kind not in "uf" or values.itemsize > 8:
            values = numbers(values, "symbols", np.int64)
        _check_use(model, values.shape)
        try:
            with self._lock:
                self._coder.encode(lane_runs(model, values))
        except _native.Refusal as refusal:
            raise _worded(refusal, 0, model, values) from None

    def encode_bits(self, value: ArrayLike, count: ArrayLike) -> None:
        """Encodes `value` as `count` equally likely bits, at most 64.

        For an array of values, `count` broadcasts to its shape.
        """
        widths, values = integers(count, "count", 64), integers(value, "value", 2**64 - 1)
        _check_widths(widths, values.shape)
        try:
            with self._lock:
                self._coder.encode_bits(_runs_of_bits(widths, values))
        except _native.Refusal as refusal:
            index = refusal.args[0]
            most = 2 ** int(np.broadcast_to(widths, values.shape).flat[index]) - 1
            raise out_of_range(values, index, "value", most) from None

    def finish(self) -> bytes:
        """Ends the code and returns it."""
        with self._lock:
            return self._coder.finish()

    def report(self) -> NoReturn:
        """Raises `ValueError`, since only `Encoder` keeps account of its bits."""
        raise ValueError("lanes give no report: use Encoder(report=True)")

    def _unshared(self) -> dict[str, Any]:
        return super()._unshared() | {"_coder": self._coder.copy()}


class LaneDecoder(_Decoder):
    """Reads what a `LaneEncoder` wrote, given the same models in the same order, in any pieces.

    Under other models it may return other symbols and no error, unless both have `check_every`.
    """

    _coder: _native.LaneDecoder
    _kernel = "auto"

    def decode_bits(self, count: ArrayLike, shape: int | Sequence[int] | None = None) -> Any:
        """Decodes values of `count` equally likely bits each, at most 64.

        They are a uint64 array of `shape`, by default that of `count`. For shape () it is an int.
        """
        widths = integers(count, "count", 64)
        values = np.empty(widths.shape if shape is None else shape, np.uint64)
        _check_widths(widths, values.shape)
        with self._lock:
            trial = self._coder.copy()
            for run in _runs_of_bits(widths, values):
                trial.decode_bits(*run)
            self._coder = trial
        return values if values.shape else int(values)

    def _open(self, code: bytes, check_every: int | None) -> _native.LaneDecoder:
        return _native.LaneDecoder(code, check_every, self._kernel)

    def _runs(self, model: Model, symbols: Array) -> Iterable[tuple[Batch, Array]]:
        return lane_runs(model, symbols)


def _check_widths(widths: Array, shape: Shape) -> None:
    if not broadcasts(widths.shape, shape):
        raise ValueError(f"a count of shape {widths.shape} does not fit values of shape {shape}")


def _runs_of_bits(widths: Array, values: Array) -> Iterator[tuple[Array, Array]]:
    for block in blocks(values.shape, _RUN_OF_BITS):
        yield block.flat(widths, np.uint8), block.flat(values, np.uint64)
