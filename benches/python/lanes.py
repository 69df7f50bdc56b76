"""The lane coders on each kernel, beside constriction and the single stream."""

from collections.abc import Callable
from typing import Any

import acz
import constriction_peer
import numpy as np
from acz import _native
from timing import Array, Mode, race
from workloads import LEAST_SCALE, MOST_SCALE, SUPPORT, draw_gaussians, draw_under_tables

SECONDS = 2.0
Model = Callable[[], acz.Model]


def mode(name: str, model: Model, symbols: Array, encoder: Any, decoder: Any) -> Mode:
    def encode() -> bytes:
        coder = encoder()
        coder.encode(model(), symbols)
        return coder.finish()

    return Mode("acz", name, encode, lambda code: decoder(code).decode(model()))


def single_stream(model: Model, symbols: Array) -> Mode:
    return mode("Encoder", model, symbols, acz.Encoder, acz.Decoder)


def in_lanes(kernel: str, model: Model, symbols: Array) -> Mode:
    coders = [type("", (base,), {"_kernel": kernel}) for base in [acz.LaneEncoder, acz.LaneDecoder]]
    return mode(kernel, model, symbols, *coders)


def compare(
    name: str, forms: dict[str, tuple[Model, Array]], peer: str, others: list[Mode]
) -> None:
    """Prints a row for each kernel and each form of the arrays. The peer is at its best each way.

    With no `others`, it is the single stream.
    """
    singles = [single_stream(*form) for form in forms.values()]
    rows = {
        (kernel, types): in_lanes(kernel, *form)
        for kernel in _native.kernels()
        for types, form in forms.items()
    }
    _, symbols = next(iter(forms.values()))
    race([*rows.values(), *singles, *others], symbols, SECONDS)
    encode_seconds = min(each.encode_seconds for each in others or singles)
    decode_seconds = min(each.decode_seconds for each in others or singles)
    for (kernel, types), own in rows.items():
        bits, excess = 8 * own.size / len(symbols), own.size / singles[0].size - 1
        cells = [name, peer, kernel, types, f"{bits:.2f}", f"{excess:+.2%}"]
        for mine, theirs in [
            (own.encode_seconds, encode_seconds),
            (own.decode_seconds, decode_seconds),
        ]:
            cells += [f"{mine * 1e9 / len(symbols):.2f}", f"{theirs / mine:.1f}"]
        print("|", " | ".join(cells), "|", flush=True)


def gaussians(random: np.random.Generator) -> None:
    means, scales, symbols = draw_gaussians(random)
    narrow = means.astype(np.float32), scales.astype(np.float32)
    forms = {
        "32": (lambda: acz.Gaussian(*narrow, support=SUPPORT), symbols),
        "64": (lambda: acz.Gaussian(means, scales, support=SUPPORT), symbols.astype(np.int64)),
    }
    peers = constriction_peer.gaussian(means, scales, SUPPORT, symbols)
    peers += constriction_peer.gaussian(*narrow, SUPPORT, symbols)
    compare("Gaussians", forms, "constriction", peers)


def tables(random: np.random.Generator, least_scale: float, most_scale: float) -> None:
    cdfs, offsets, indexes, symbols = draw_under_tables(random, least_scale, most_scale)
    bank, wide = acz.Tables(cdfs, offsets, escape=True), indexes.astype(np.int64)
    forms = {
        "32": (lambda: bank.select(indexes), symbols),
        "64": (lambda: bank.select(wide), symbols.astype(np.int64)),
    }
    compare(f"64 tables, scales {least_scale} to {most_scale}", forms, "`Encoder`", [])


def main() -> None:
    names = ["a million symbols", "peer", "kernel", "arrays, bits", "bits each", "size"]
    print("\n|", " | ".join(names), "| encode, ns each | speed | decode, ns each | speed |")
    print("|---|---|---|--:|--:|--:|--:|--:|--:|--:|")
    gaussians(np.random.default_rng(1))
    for scales in [(0.11, 0.5), (LEAST_SCALE, MOST_SCALE), (4, 256)]:
        tables(np.random.default_rng(2), *scales)
