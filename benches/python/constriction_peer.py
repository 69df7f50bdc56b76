"""constriction's range coder and its ANS coder, on each kind of model."""

from collections.abc import Callable
from typing import Any

import numpy as np
from constriction import stream
from timing import Array, Mode

# The symbols of one call, and the model and its parameters.
Call = tuple[Array, tuple[Any, ...]]


def gaussian(means: Array, scales: Array, support: tuple[int, int], symbols: Array) -> list[Mode]:
    return _both(lambda: [(symbols, (stream.model.QuantizedGaussian(*support), means, scales))])


def categorical(rows: Array, symbols: Array) -> list[Mode]:
    # Of its categorical models, this one is the fastest for a single use.
    family = stream.model.Categorical(lazy=True, perfect=False)
    return _both(lambda: [(symbols, (family, rows))])


def channels(rows: Array, symbols: Array, *, are_last: bool) -> list[Mode]:
    """A call for each channel. Its symbols are read where they lie, and put back off the clock."""
    planes = symbols.T if are_last else symbols

    def calls() -> list[Call]:
        models = [stream.model.Categorical(row, perfect=False) for row in rows]
        return [(plane, (model,)) for plane, model in zip(planes, models, strict=True)]

    return _both(calls, lambda parts: np.stack(parts, axis=int(are_last)))


def scipy(
    family: Any, parameters: list[Array], support: tuple[int, int], symbols: Array
) -> list[Mode]:
    return _both(lambda: [(symbols, (stream.model.ScipyModel(family, *support), *parameters))])


def tables(cdfs: list[Array], offsets: Array, indexes: Array, symbols: Array) -> list[Mode]:
    """It has no bank of tables, so each table takes its symbols in one call.

    They are sorted by table before the clock starts, and only put back to be checked.
    """
    calls: list[Call] = []
    for index, (cdf, offset) in enumerate(zip(cdfs, offsets, strict=True)):
        model = stream.model.Categorical(np.diff(cdf) / cdf[-1], perfect=False)
        calls.append((symbols[indexes == index] - offset, (model,)))
    places = np.argsort(np.argsort(indexes, kind="stable"))
    return _both(lambda: calls, lambda parts: np.concatenate(parts)[places] + offsets[indexes])


def _both(
    calls: Callable[[], list[Call]], restore: Callable[[Any], Array] = np.concatenate
) -> list[Mode]:
    def encode_range() -> Any:
        encoder = stream.queue.RangeEncoder()
        for symbols, model in calls():
            encoder.encode(symbols, *model)
        return encoder.get_compressed()

    def encode_ans() -> Any:
        encoder = stream.stack.AnsCoder()
        for symbols, model in reversed(calls()):
            encoder.encode_reverse(symbols, *model)
        return encoder.get_compressed()

    def decode(decoder: Any) -> list[Array]:
        # A model without parameters has to be told how many symbols to decode.
        requests = [model if model[1:] else (*model, len(symbols)) for symbols, model in calls()]
        return [decoder.decode(*request) for request in requests]

    coders = [
        ("range", encode_range, stream.queue.RangeDecoder),
        ("ANS", encode_ans, stream.stack.AnsCoder),
    ]
    return [
        Mode("constriction", name, encode, lambda code, start=start: decode(start(code)), restore)
        for name, encode, start in coders
    ]
