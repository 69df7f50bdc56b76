"""acz beside constriction's range coder, on a distribution for each symbol."""

import time
from collections.abc import Callable
from typing import Any

import acz
import numpy as np
from constriction import stream

ROUNDS = 21
VOCABULARY = 50_257
Coder = tuple[Callable[[], Any], Callable[[Any], Any]]


def ours(model: Callable[[Any], acz.Model], symbols: Any, parts: list[Any]) -> Coder:
    def encode() -> bytes:
        encoder = acz.Encoder()
        for part in parts:
            encoder.encode(model(part), symbols[part])
        return encoder.finish()

    def decode(code: bytes) -> Any:
        decoder = acz.Decoder(code)
        return [decoder.decode(model(part)) for part in parts]

    return encode, decode


def theirs(family: Any, parameters: list[Any], symbols: Any, parts: list[slice]) -> Coder:
    def encode() -> Any:
        encoder = stream.queue.RangeEncoder()
        for part in parts:
            encoder.encode(symbols[part], family, *[array[part] for array in parameters])
        return encoder.get_compressed()

    def decode(code: Any) -> Any:
        decoder = stream.queue.RangeDecoder(code)
        return [decoder.decode(family, *[array[part] for array in parameters]) for part in parts]

    return encode, decode


def compare(name: str, symbols: Any, coders: list[Coder]) -> None:
    """Prints a row. The coders take turns, and each keeps its best time."""
    times, sizes = np.full((2, 2), np.inf), [0, 0]
    for _ in range(ROUNDS):
        for index, (encode, decode) in enumerate(coders):
            start = time.perf_counter()
            code = encode()
            middle = time.perf_counter()
            decoded = decode(code)
            times[index] = np.minimum(times[index], [middle - start, time.perf_counter() - middle])
            sizes[index] = memoryview(code).nbytes
            if not np.array_equal(np.ravel(decoded), symbols):
                raise SystemExit(f"{name} decoded to other symbols")
    own, peer = times * 1e9 / len(symbols)
    cells = [f"{own[side]:,.0f} | {peer[side] / own[side]:.1f}x" for side in range(2)]
    print(f"| {name} | {' | '.join(cells)} | {sizes[0]:,} | {sizes[1]:,} |")


def main() -> None:
    random, whole = np.random.default_rng(1), [slice(None)]
    print("| symbols | encode, ns each | speed | decode, ns each | speed | bytes | peer's bytes |")
    print("|---|--:|--:|--:|--:|--:|--:|")

    means = random.uniform(-10, 10, 10**6)
    scales = np.exp(random.uniform(np.log(0.2), np.log(20), 10**6))
    values = np.rint(random.normal(means, scales)).astype(np.int32)
    own = ours(
        lambda part: acz.Gaussian(means[part], scales[part], support=(-255, 255)), values, whole
    )
    peer = theirs(stream.model.QuantizedGaussian(-255, 255), [means, scales], values, whole)
    compare("a million Gaussian", values, [own, peer])

    weights = np.exp(random.normal(0, 3, (500, VOCABULARY)))
    weights /= weights.sum(axis=1, keepdims=True)
    tokens = np.array([random.choice(VOCABULARY, p=row) for row in weights], np.int32)
    rows = weights.astype(np.float32)
    steps = [slice(step, step + 1) for step in range(len(rows))]
    for manner, parts in [("one call", whole), ("a call each", steps)]:
        own = ours(lambda part: acz.Categorical(rows[part]), tokens, parts)
        # Of constriction's categorical models, this one is the fastest for a single use.
        peer = theirs(stream.model.Categorical(lazy=True, perfect=False), [rows], tokens, parts)
        compare(f"500 of {VOCABULARY:,} f32 entries, {manner}", tokens, [own, peer])


if __name__ == "__main__":
    main()
