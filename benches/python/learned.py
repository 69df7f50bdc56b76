"""acz beside constriction, CompressAI and torchac, on a distribution for each symbol."""

from collections.abc import Callable
from importlib.metadata import version

import acz
import constriction_peer
import lanes
import numpy as np
import torch_peers
from timing import Array, Mode, race
from workloads import SUPPORT, draw_gaussians, draw_under_tables

SECONDS = 2.0
WHOLE = [slice(None)]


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
    means, scales, symbols = draw_gaussians(random)
    own = ours(
        lambda part: acz.Gaussian(means[part], scales[part], support=SUPPORT), symbols, WHOLE
    )
    peers = constriction_peer.gaussian(means, scales, SUPPORT, symbols)
    compare("a million Gaussians", symbols, own, peers)


def tables(random: np.random.Generator) -> None:
    task = cdfs, offsets, indexes, symbols = draw_under_tables(random)
    bank = acz.Tables(cdfs, offsets, escape=True)
    own = ours(lambda part: bank.select(indexes[part]), symbols, WHOLE)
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
    lanes.main()


if __name__ == "__main__":
    main()
