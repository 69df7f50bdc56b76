"""The coders that work in vector lanes. They keep the promises of `Encoder` and `Decoder`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import Array, Shape, broadcasts, integers, optional, out_of_range
from ._coders import _Decoder, _Encoder
from ._coding import _Coder, code_bytes, guards


class _Lanes(_Coder):
    # For tests and benchmarks. The bytes do not depend on it.
    _kernel = "auto"

    def bits(self) -> NoReturn:
        """Raises `ValueError`, since only a single stream has a size at each symbol."""
        raise ValueError("lanes do not count their bits: use acz.Encoder and acz.Decoder")

    def checkpoint(self) -> NoReturn:
        """Raises `ValueError`, since only a single stream can seek."""
        raise ValueError("lanes have no checkpoints: use copy.copy, or acz.Encoder and acz.Decoder")


class LaneEncoder(_Lanes, _Encoder):
    """As `Encoder`, and many times faster on long arrays. Its code is for `LaneDecoder` alone.

    `lanes` is a power of two up to 128, each of which costs about four bytes. By default a longer
    message gets more. A model that lanes cannot take, such as an adaptive one, raises `ValueError`.
    With `tolerance`, a model of floats must be a `Gaussian`, a `Laplace` or a `Logistic`.
    """

    _coder: _native.LaneEncoder

    def __init__(
        self,
        lanes: int | None = None,
        *,
        check_every: int | None = None,
        tolerance: float | None = None,
    ) -> None:
        options = guards(check_every, tolerance)
        self._coder = _native.LaneEncoder(optional(lanes, "lanes"), *options, self._kernel)

    def encode_bits(self, value: ArrayLike, count: ArrayLike) -> None:
        """Encodes `value` as `count` equally likely bits, at most 64.

        For an array of values, `count` broadcasts to its shape.
        """
        widths, values = integers(count, "count", 64), integers(value, "value", 2**64 - 1)
        _check_widths(widths, values.shape)
        try:
            self._coder.encode_bits(values, widths)
        except _native.Refusal as refusal:
            _, index, _ = refusal.args
            most = 2 ** int(np.broadcast_to(widths, values.shape).flat[index]) - 1
            raise out_of_range(values, index, "value", most) from None

    def finish(self) -> bytes:
        """Ends the code and returns it."""
        return self._coder.finish()

    def report(self) -> NoReturn:
        """Raises `ValueError`, since only `Encoder` keeps account of its bits."""
        raise ValueError("lanes give no report: use Encoder(report=True)")


class LaneDecoder(_Lanes, _Decoder):
    """Reads what a `LaneEncoder` wrote, given the same models in the same order, in any pieces.

    Under other models it may return other symbols and no error, unless both have `check_every`.
    """

    _coder: _native.LaneDecoder

    def __init__(
        self, code: Any, *, check_every: int | None = None, tolerance: float | None = None
    ) -> None:
        options = guards(check_every, tolerance)
        self._coder = _native.LaneDecoder(code_bytes(code), *options, self._kernel)

    def decode_bits(self, count: ArrayLike, shape: int | Sequence[int] | None = None) -> Any:
        """Decodes values of `count` equally likely bits each, at most 64.

        They are a uint64 array of `shape`, by default that of `count`. For shape () it is an int.
        """
        widths = integers(count, "count", 64)
        values = np.empty(widths.shape if shape is None else shape, np.uint64)
        _check_widths(widths, values.shape)
        self._coder.decode_bits(widths, values)
        return values if values.shape else int(values)

    def finish(self) -> int:
        """As `Decoder.finish`."""
        return self._coder.finish()


def _check_widths(widths: Array, shape: Shape) -> None:
    if not broadcasts(widths.shape, shape):
        raise ValueError(f"a count of shape {widths.shape} does not fit values of shape {shape}")
