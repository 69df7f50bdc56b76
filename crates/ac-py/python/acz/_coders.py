"""The encoder and the decoder. A call that raises leaves them, and its model, as they were."""

from __future__ import annotations

import copy
import threading
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _native
from ._arrays import (
    Array,
    Shape,
    broadcasts,
    integer,
    misfit,
    numbers,
    optional,
    place,
    runs,
    warn,
    warn_if_masked,
)
from ._models import Batch, Model

_Self = TypeVar("_Self", bound="_Coder")


@dataclass(frozen=True)
class Report:
    """Where the bits of a code went. The four parts add up to its size."""

    model: float
    """What the models' own probabilities cost, with any raw bits and checks."""
    quantization: float
    """What rounding them to counts added. It is negative if it made outliers cheaper."""
    leakage: float
    """What the coder's own rounding added."""
    ending: float
    """What it takes to end the code on a whole 32-bit digit."""


def _not_a_model(model: object) -> TypeError:
    return TypeError(f"the first argument must be an acz model, not {type(model).__name__}")


def _check_use(model: Model, shape: Shape) -> None:
    if model._choices > 1:
        warn(
            f"without select, only the first of this model's {model._choices} distributions is"
            " used: pass model.select(indexes), or model.select(0) if that is meant"
        )
    if not broadcasts(model._shape, shape):
        raise ValueError(f"a model of shape {model._shape} does not fit symbols of shape {shape}")


def _worded(refusal: _native.Refusal, done: int, model: Model, symbols: Array) -> ValueError:
    index, cause = refusal.args
    index += done
    if cause:
        cause += model._advice(index, symbols.shape)
    elif (symbol := symbols.item(index)) % 1 == 0 and -(2**63) <= symbol < 2**63:
        cause = f"the symbol {int(symbol)} is outside {model._domain()}"
    else:
        cause = misfit("symbols", np.int64, symbols.flat[index])
    return ValueError(place(index, symbols.shape) + cause)


class _Coder:
    """A copy, shallow or deep, goes on by itself from where the original stands."""

    def __init__(self) -> None:
        self._lock = threading.RLock()

    def __copy__(self: _Self) -> _Self:
        twin = object.__new__(type(self))
        with self._lock:
            # A call replaces the native coder and never changes it, so the two can share it.
            vars(twin).update(vars(self), **self._unshared())
        return twin

    def __deepcopy__(self: _Self, memo: dict[int, Any]) -> _Self:
        twin = memo[id(self)] = self.__copy__()
        # A subclass may hold more, such as its models.
        added = {name: held for name, held in vars(twin).items() if name not in ("_coder", "_lock")}
        vars(twin).update(copy.deepcopy(added, memo))
        return twin

    def __getstate__(self) -> NoReturn:
        raise TypeError("a coder cannot be pickled: pickle the finished code and the models")

    def _unshared(self) -> dict[str, Any]:
        return {"_lock": threading.RLock()}


class Encoder(_Coder):
    """Codes symbols into one stream, under a model that comes with each call.

    With `check_every`, a 16-bit check follows every so many symbols, and one of 32 bits ends the
    code, so that a decoder whose models differ raises `DriftError`. It needs the same number.
    With `report`, the encoder is slower and can say where the bits went.
    """

    def __init__(self, *, check_every: int | None = None, report: bool = False) -> None:
        self._coder = _native.Encoder(optional(check_every, "check_every"), bool(report))
        self._code, self._reports, self._is_finished = bytearray(), report, False
        super().__init__()

    def encode(self, model: Model, symbols: ArrayLike) -> None:
        """Encodes one symbol, or an array in C order. The bytes are the same either way."""
        if not isinstance(model, Model):
            raise _not_a_model(model)
        values = numbers(symbols, "symbols", np.int64)
        _check_use(model, values.shape)
        with self._lock:
            trial, done, is_kept = self._trial(), 0, False
            try:
                for run, *columns in runs(values, np.int64, model._columns):
                    done += trial.encode((model._kind, model._shared, columns), run)
                self._keep(trial)
                is_kept = True
            except _native.Refusal as refusal:
                raise _worded(refusal, done, model, values) from None
            finally:
                model._settle(is_kept)

    def encode_bits(self, value: int, count: int) -> None:
        """Encodes `value` as `count` equally likely bits, at most 64."""
        count = integer(count, "count", 0, 64)
        with self._lock:
            trial = self._trial()
            trial.encode_bits(integer(value, "value", 0, 2**count - 1), count)
            self._keep(trial)

    def finish(self) -> bytes:
        """Ends the code and returns it. It does not say how many symbols it holds."""
        with self._lock:
            self._is_finished = True
            return b"".join([self._code, self._coder.ending()[0]])

    def report(self) -> Report:
        """Splits up the size of the code, as it is or would be if finished now."""
        if not self._reports:
            raise ValueError("a report needs Encoder(report=True)")
        return Report(*self._coder.ending()[1])

    def _unshared(self) -> dict[str, Any]:
        return super()._unshared() | {"_code": self._code.copy()}

    def _trial(self) -> _native.Encoder:
        if self._is_finished:
            raise ValueError("the encoder is finished")
        return self._coder.copy()

    def _keep(self, trial: _native.Encoder) -> None:
        self._code += trial.drain()
        self._coder = trial


class _Decoder(_Coder):
    """A call works on a copy of the native decoder, which takes its place if all goes well."""

    _coder: Any

    def __init__(self, code: Any, *, check_every: int | None = None) -> None:
        warn_if_masked(code)
        code = code if isinstance(code, bytes) else memoryview(code).tobytes()
        self._coder = self._open(code, optional(check_every, "check_every"))
        super().__init__()

    def decode(self, model: Model, shape: int | Sequence[int] | None = None) -> Any:
        """Decodes an int32 array of `shape`, by default the model's. For shape () it is an int."""
        if not isinstance(model, Model):
            raise _not_a_model(model)
        symbols = np.empty(model._shape if shape is None else shape, np.int32)
        _check_use(model, symbols.shape)
        with self._lock:
            trial, done, is_kept = self._coder.copy(), 0, False
            try:
                for batch, part in self._runs(model, symbols):
                    done += trial.decode(batch, part)
                self._coder, is_kept = trial, True
            except _native.Refusal as refusal:
                raise _worded(refusal, done, model, symbols) from None
            finally:
                model._settle(is_kept)
        return symbols if symbols.shape else symbols.item()

    def finish(self) -> int:
        """Call it after the last symbol. It returns the length of the code in bytes.

        It raises `DecodeError` if the code was cut short, and makes the last of any checks.
        """
        length: int = self._coder.ending()
        return length

    def _open(self, code: bytes, check_every: int | None) -> Any:
        """The native decoder."""
        raise NotImplementedError

    def _runs(self, model: Model, symbols: Array) -> Iterable[tuple[Batch, Array]]:
        """Batches in C order, each with the flat part of `symbols` that it fills."""
        raise NotImplementedError


class Decoder(_Decoder):
    """Reads what an `Encoder` wrote, given the same models in the same order.

    Under other models it returns other symbols and no error, unless both have `check_every`.
    """

    _coder: _native.Decoder

    def decode_bits(self, count: int) -> int:
        """Decodes `count` equally likely bits, at most 64."""
        with self._lock:
            trial = self._coder.copy()
            value = trial.decode_bits(integer(count, "count", 0, 64))
            self._coder = trial
        return value

    def _open(self, code: bytes, check_every: int | None) -> _native.Decoder:
        return _native.Decoder(code, check_every)

    def _runs(self, model: Model, symbols: Array) -> Iterable[tuple[Batch, Array]]:
        rest = symbols.ravel()
        # The symbols go along only to give the columns their shape.
        for run, *columns in runs(symbols, np.int32, model._columns):
            part, rest = (rest, rest) if symbols.size == 1 else (rest[: len(run)], rest[len(run) :])
            yield (model._kind, model._shared, columns), part
