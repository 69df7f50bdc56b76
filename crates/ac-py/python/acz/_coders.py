"""The encoder and the decoder. A call that raises leaves them, and its model, as they were."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from numpy.typing import ArrayLike

from . import _native
from ._arrays import integer
from ._checkpoints import Checkpoint, of_encoder, seek_decoder, seek_encoder
from ._coding import _Coder, code_bytes, guards, worded
from ._models import Model


@dataclass(frozen=True)
class Report:
    """Where the bits of a code went. The four parts add up to its size."""

    model: float
    """What the models' own probabilities cost, with any raw bits and checks."""
    quantization: float
    """What rounding them added, for a tolerance too. It is negative if it made outliers cheaper."""
    leakage: float
    """What the coder's own rounding added."""
    ending: float
    """What it takes to end the code on a whole 32-bit digit."""


class _Encoder(_Coder):
    def encode(self, model: Model, symbols: ArrayLike) -> None:
        """Encodes one symbol, or an array in C order. The bytes are the same either way."""
        try:
            self._coder.encode(model, symbols)
        except _native.Refusal as refusal:
            raise worded(refusal, model, symbols) from None


class Encoder(_Encoder):
    """Codes symbols into one stream, under a model that comes with each call.

    With `tolerance`, at most 0.1, the code still decodes if each logit and mean on the decoder's
    side is off by that much, and each probability and scale by that part of itself. A model of
    floats must then be a `Categorical`, a `Bernoulli` or a single curve.

    With `check_every`, a 16-bit check follows every so many symbols, and one of 32 bits ends the
    code, so that a decoder whose models differ raises `DriftError`. The decoder needs the same two
    options. With `report`, the encoder is slower and can say where the bits went.
    """

    _coder: _native.Encoder

    def __init__(
        self,
        *,
        check_every: int | None = None,
        tolerance: float | None = None,
        report: bool = False,
    ) -> None:
        self._coder = _native.Encoder(None, *guards(check_every, tolerance), bool(report))

    def encode_bits(self, value: int, count: int) -> None:
        """Encodes `value` as `count` equally likely bits, at most 64."""
        count = integer(count, "count", 0, 64)
        self._coder.encode_bits(integer(value, "value", 0, 2**count - 1), count)

    def finish(self) -> bytes:
        """Ends the code and returns it. It does not say how many symbols it holds."""
        return self._coder.finish()[0]

    def report(self) -> Report:
        """Splits up the size of the code, as it is or would be if finished now."""
        return Report(*self._coder.reports()[0])

    def bits(self) -> float:
        """The size of the code so far, with fractions. Its ending adds up to 33, and any check."""
        return self._coder.bits()[0]

    def checkpoint(self) -> Checkpoint:
        """The point after the symbols so far. It costs the code nothing, and copies none of it."""
        return of_encoder(self._coder)[0]

    def seek(self, checkpoint: Checkpoint) -> None:
        """Goes on from `checkpoint`, with the code that led there, even if this one is finished."""
        seek_encoder(self._coder, [checkpoint], 1)


class _Decoder(_Coder):
    def decode(self, model: Model, shape: int | Sequence[int] | None = None) -> Any:
        """Decodes an int32 array of `shape`, by default the model's. For shape () it is an int."""
        try:
            return self._coder.decode(model, shape)
        except _native.Refusal as refusal:
            raise worded(refusal, model) from None


class Decoder(_Decoder):
    """Reads what an `Encoder` wrote, given the same options, and the same models in the same order.

    Under other models it returns other symbols and no error, unless both have `check_every`.
    """

    _coder: _native.Decoder

    def __init__(
        self, code: Any, *, check_every: int | None = None, tolerance: float | None = None
    ) -> None:
        self._coder = _native.Decoder([code_bytes(code)], False, *guards(check_every, tolerance))

    def decode_bits(self, count: int) -> int:
        """Decodes `count` equally likely bits, at most 64."""
        return self._coder.decode_bits(integer(count, "count", 0, 64))[0]

    def finish(self) -> int:
        """Call it after the last symbol. It returns the length of the code in bytes.

        It raises `DecodeError` if the code was cut short, and makes the last of any checks.
        """
        return self._coder.finish()[0]

    def bits(self) -> float:
        """The size of the code up to here, as the encoder gave it."""
        return self._coder.bits()[0]

    def checkpoint(self) -> Checkpoint:
        """The point after the symbols so far."""
        return Checkpoint(self._coder.checkpoints()[0])

    def seek(self, checkpoint: Checkpoint) -> None:
        """Goes to a point in this code, forwards or back, in constant time."""
        seek_decoder(self._coder, [checkpoint], 1)
