"""Points in a code that a coder can go to."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from . import _native


class Checkpoint:
    """A point between two symbols. An encoder and its decoder give equal ones at the same point.

    To store one, pickle it, or keep `bytes(checkpoint)` and pass that to this class. It has 24
    bytes, 16 more with `check_every` and 8 more with `tolerance`. A decoder can seek to any; an
    encoder only to one that an encoder has returned, which holds the code up to there.

    It does not hold what an adaptive model has learned: copy that at the same point.
    """

    def __init__(self, data: bytes) -> None:
        self._data = memoryview(data).tobytes()
        self._snapshot: _native.Snapshot | None = None

    def __bytes__(self) -> bytes:
        return self._data

    def __eq__(self, other: object) -> bool:
        return self._data == other._data if isinstance(other, Checkpoint) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._data)

    def __repr__(self) -> str:
        return f"acz.Checkpoint(bytes.fromhex({self._data.hex()!r}))"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self._data,)

    def __copy__(self) -> Checkpoint:
        return self

    def __deepcopy__(self, memo: dict[int, Any]) -> Checkpoint:
        return self


def of_encoder(coder: _native.Encoder) -> list[Checkpoint]:
    checkpoints = []
    for data, snapshot in coder.checkpoints():
        checkpoints.append(Checkpoint(data))
        checkpoints[-1]._snapshot = snapshot
    return checkpoints


def seek_encoder(coder: _native.Encoder, checkpoints: Iterable[Checkpoint], streams: int) -> None:
    snapshots = [each._snapshot for each in _checked(checkpoints, streams) if each._snapshot]
    if len(snapshots) < streams:
        raise ValueError("an encoder needs a checkpoint as an encoder returned it, with its code")
    coder.seek(snapshots)


def seek_decoder(coder: _native.Decoder, checkpoints: Iterable[Checkpoint], streams: int) -> None:
    coder.seek(list(map(bytes, _checked(checkpoints, streams))))


def _checked(given: Iterable[Checkpoint], streams: int) -> list[Checkpoint]:
    checkpoints = list(given)
    for each in checkpoints:
        if not isinstance(each, Checkpoint):
            raise TypeError(f"seek takes an acz.Checkpoint, not {type(each).__name__}")
    if len(checkpoints) != streams:
        raise ValueError(f"there are {len(checkpoints)} checkpoints for {streams} streams")
    return checkpoints
