"""acz beside constriction, CompressAI and torchac, on a distribution for each symbol."""

import math
from collections.abc import Callable
from importlib.metadata import version

import acz
import constriction_peer
import numpy as np
import torch_peers
from timing import Array, Mode, race

SECONDS = 2.0
WHOLE = [slice(None)]
SUPPORT = (-255, 255)
LEAST_SCALE, MOST_SCALE = 0.2, 20


def ours(model: Callable[[slice], acz.Model], symbols: Array, parts: list[slice]) -> Mode:
    def encode() -> bytes:
        encoder = acz.Encoder()
        for part in parts:
            encoder.encode(model(part), symbols[part])
        return encoder.finish()

    def decode(code: bytes) -> list[Array]:
        decoder = acz.Decoder(code)
        return [decoder.decode(model(part)) for part in parts]

    return Mode("acz", "default", encode, decode)


def compare(name: str, symbols: Array, own: Mode, peers: list[Mode]) -> None:
    """Prints a row for each peer."""
    race([own, *peers], symbols, SECONDS)
    for peer in peers:
        cells = [name, f"{peer.coder}, {peer.name}", f"{own.size / peer.size:.4f}"]
        for mine, theirs in [
            (own.encode_seconds, peer.encode_seconds),
            (own.decode_seconds, peer.decode_seconds),
        ]:
            cells += [f"{mine * 1e9 / len(symbols):,.0f}", f"{theirs / mine:.2f}"]
        print("|", " | ".join(cells), "|", flush=True)


def gaussians(random: np.random.Generator) -> None:
    means = random.uniform(-10, 10, 10**6)
    scales = np.exp(random.uniform(np.log(LEAST_SCALE), np.log(MOST_SCALE), 10**6))
    symbols = np.rint(random.normal(means, scales)).astype(np.int32)
    own = ours(
        lambda part: acz.Gaussian(means[part], scales[part], support=SUPPORT), symbols, WHOLE
    )
    peers = constriction_peer.gaussian(means, scales, SUPPORT, symbols)
    compare("a million Gaussians", symbols, own, peers)


def gaussian_cdf(scale: float, reach: int) -> Array:
    """Counts out of 2¹⁶ for the integers within `reach` of zero, and then for an escape."""
    edges = [
        math.erf((value + 0.5) / scale / math.sqrt(2)) for value in range(-reach - 1, reach + 1)
    ]
    shares = np.append(np.diff(edges) / 2, 0)
    counts = 1 + (shares * (2**16 - len(shares))).astype(np.int64)
    counts[reach] += 2**16 - counts.sum()
    return np.append(0, np.cumsum(counts))


def tables(random: np.random.Generator) -> None:
    """As a hyperprior codes its latents: the scale chooses among tables that are ready."""
    scales = np.geomspace(LEAST_SCALE, MOST_SCALE, 64)
    reaches = np.ceil(6 * scales).astype(np.int32)
    cdfs = [gaussian_cdf(scale, reach) for scale, reach in zip(scales, reaches, strict=True)]
    indexes = random.integers(len(scales), size=10**6, dtype=np.int32)
    drawn = np.rint(random.normal(0, scales[indexes]))
    symbols = drawn.clip(-reaches[indexes], reaches[indexes]).astype(np.int32)
    bank = acz.Tables(cdfs, -reaches, escape=True)
    own = ours(lambda part: bank.select(indexes[part]), symbols, WHOLE)
    task = cdfs, -reaches, indexes, symbols
    peers = constriction_peer.tables(*task) + torch_peers.compressai(*task)
    compare("a million under 64 tables", symbols, own, peers)


def categoricals(random: np.random.Generator, count: int, alphabet: int, *, stepwise: bool) -> None:
    weights = np.exp(random.normal(0, 3, (count, alphabet)))
    weights /= weights.sum(axis=1, keepdims=True)
    symbols = (weights.cumsum(axis=1) > random.random((count, 1))).argmax(axis=1).astype(np.int32)
    rows = weights.astype(np.float32)
    parts = [slice(step, step + 1) for step in range(count)] if stepwise else WHOLE
    own = ours(lambda part: acz.Categorical(rows[part]), symbols, parts)
    peers = constriction_peer.categorical(rows, symbols, parts)
    # The symbols of torchac are int16.
    if alphabet < 2**15:
        peers += torch_peers.torchac(rows, symbols)
    manner = ", a call each" if stepwise else ""
    compare(f"{count:,} rows of {alphabet:,} f32{manner}", symbols, own, peers)


def main() -> None:
    for name in ["constriction", "compressai", "torchac"]:
        is_missing = name in torch_peers.missing()
        print(name, "is not installed, and so does not run." if is_missing else version(name))
    print("\n| symbols | peer | size | encode, ns each | speed | decode, ns each | speed |")
    print("|---|---|--:|--:|--:|--:|--:|")
    gaussians(np.random.default_rng(1))
    tables(np.random.default_rng(2))
    categoricals(np.random.default_rng(3), 100_000, 256, stepwise=False)
    for stepwise in [False, True]:
        categoricals(np.random.default_rng(4), 500, 50_257, stepwise=stepwise)


if __name__ == "__main__":
    main()
