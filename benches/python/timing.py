"""Timing in turns on a noisy machine: noise only adds, so the shortest time counts."""

import math
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
MOST_ROUNDS = 21
# A quick mode runs again for so many seconds, or it would only ever meet cold caches.
LEAST_TURN = 0.04


@dataclass
class Mode:
    """A coder in one of its modes, and what it has reached. The modes of a coder share a name."""

    coder: str
    name: str
    encode: Callable[[], Any]
    decode: Callable[[Any], Any]
    # Turns what `decode` gave into an array like the original, off the clock.
    restore: Callable[[Any], Array] = np.ravel
    size: int = 0
    encode_seconds: float = math.inf
    decode_seconds: float = math.inf


def race(modes: Sequence[Mode], original: Array, seconds: float) -> None:
    """Lets the modes take turns until each has used its `seconds`, and checks each result."""
    spent = [0.0] * len(modes)
    for _ in range(MOST_ROUNDS):
        for index, mode in enumerate(modes):
            goal = min(spent[index] + LEAST_TURN, seconds)
            while spent[index] < goal:
                spent[index] += _take_turn(mode, original)


def _take_turn(mode: Mode, original: Array) -> float:
    start = time.perf_counter()
    code = mode.encode()
    middle = time.perf_counter()
    decoded = mode.decode(code)
    end = time.perf_counter()
    # NaN is not equal to itself, so bytes are compared.
    if mode.restore(decoded).astype(original.dtype).tobytes() != original.tobytes():
        raise SystemExit(f"{mode.coder} ({mode.name}) decoded to other data")
    mode.size = sum(
        memoryview(each).nbytes for each in (code if isinstance(code, list) else [code])
    )
    mode.encode_seconds = min(mode.encode_seconds, middle - start)
    mode.decode_seconds = min(mode.decode_seconds, end - middle)
    return end - start
