"""Many streams side by side, as for the sequences of a language model's batch."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._arrays import integer, numbers
from ._checkpoints import Checkpoint, of_encoder, seek_decoder, seek_encoder
from ._coding import _Coder, code_bytes, guards, worded
from ._models import Model

_MOST_STREAMS = 1 << 20


class _Batch(_Coder):
    _streams: int

    def bits(self) -> NDArray[np.float64]:
        """The size of each stream's code up to here, with fractions."""
        return np.array(self._coder.bits(), np.float64)

    def _mask(self, active: ArrayLike | None) -> bytes | None:
        if active is None:
            return None
        mask = numbers(active, "active")
        if mask.shape != (self._streams,):
            raise ValueError(f"active has shape {mask.shape}, for {self._streams} streams")
        if mask.dtype != bool and not np.all((mask == 0) | (mask == 1)):
            raise ValueError("active must be a mask, with True or False for each stream")
        return mask.astype(bool, copy=False).tobytes()


class BatchEncoder(_Batch):
    """So many `Encoder`s, which one call serves. Each writes what it would have written alone.

    The options are those of `Encoder`. A call that raises leaves every stream as it was.
    """

    _coder: _native.Encoder

    def __init__(
        self, streams: int, *, check_every: int | None = None, tolerance: float | None = None
    ) -> None:
        self._streams = integer(streams, "streams", 0, _MOST_STREAMS)
        self._coder = _native.Encoder(self._streams, *guards(check_every, tolerance), False)

    def encode(self, model: Model, symbols: ArrayLike, active: ArrayLike | None = None) -> None:
        """Encodes `symbols`, whose first axis is the stream. The model broadcasts to them.

        A stream for which the mask `active` is false is left out: its symbols and its part of the
        model are not looked at. Streams may not learn in the same context of an adaptive model.
        """
        try:
            self._coder.encode(model, symbols, self._mask(active))
        except _native.Refusal as refusal:
            raise worded(refusal, model, symbols) from None

    def finish(self) -> list[bytes]:
        """Ends the codes and returns them."""
        return self._coder.finish()

    def checkpoint(self) -> list[Checkpoint]:
        """The point that each stream has reached."""
        return of_encoder(self._coder)

    def seek(self, checkpoints: Iterable[Checkpoint]) -> None:
        """Lets each stream go on from a checkpoint of any stream, as the beams of a search do."""
        seek_encoder(self._coder, checkpoints, self._streams)


class BatchDecoder(_Batch):
    """A `Decoder` for each of `codes`, which may be from any batches or single encoders."""

    _coder: _native.Decoder

    def __init__(
        self,
        codes: Iterable[Any],
        *,
        check_every: int | None = None,
        tolerance: float | None = None,
    ) -> None:
        if isinstance(codes, bytes | bytearray | memoryview):
            raise TypeError("codes must be a list, with the code of each stream")
        listed = list(map(code_bytes, codes))
        self._streams = len(listed)
        self._coder = _native.Decoder(listed, True, *guards(check_every, tolerance))

    def decode(
        self,
        model: Model,
        shape: int | Sequence[int] | None = None,
        active: ArrayLike | None = None,
    ) -> NDArray[np.int32]:
        """Decodes an array of `shape`, whose first axis is the stream.

        By default it is the model's shape, or under a single distribution one symbol a stream.
        A stream for which the mask `active` is false stays where it is, and gives zeros.
        """
        try:
            symbols: NDArray[np.int32] = self._coder.decode(model, shape, self._mask(active))
        except _native.Refusal as refusal:
            raise worded(refusal, model) from None
        return symbols

    def finish(self) -> list[int]:
        """As `Decoder.finish`, for each stream."""
        return self._coder.finish()

    def checkpoint(self) -> list[Checkpoint]:
        """The point that each stream has reached."""
        return list(map(Checkpoint, self._coder.checkpoints()))

    def seek(self, checkpoints: Iterable[Checkpoint]) -> None:
        """Takes each stream to a point in its code."""
        seek_decoder(self._coder, checkpoints, self._streams)
