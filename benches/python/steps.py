"""Loops in Python, as in autoregressive decoding. Each step builds its model."""

from collections.abc import Callable
from typing import Any

import acz
import numpy as np
from comparison import compare, heading
from constriction import stream
from timing import Array, Mode
from workloads import SUPPORT, draw_gaussians, draw_rows

STEPS, STREAMS, BATCH_STEPS = 5000, 64, 100
RANGE = stream.queue.RangeEncoder, stream.queue.RangeDecoder


def loops(name: str, model: str, symbols: Array, *parameters: list[Any]) -> Mode:
    """The loops as a user would write them, with no call between. `model` is in `a` and `b`."""
    names = ", ".join("ab"[: len(parameters)])
    coders = (acz.Encoder, acz.Decoder) if name == "acz" else RANGE
    step, finish = (
        (f"encode({model}, symbol)", "finish")
        if name == "acz"
        else (f"encode(symbol, {model})", "get_compressed")
    )
    scope = {"acz": acz, "peer": stream.model, "SUPPORT": SUPPORT, "Encoder": coders[0]}
    scope |= {"Decoder": coders[1], "steps": list(zip(symbols.tolist(), *parameters, strict=True))}
    source = f"""
def encode():
    encoder = Encoder()
    for symbol, {names} in steps:
        encoder.{step}
    return encoder.{finish}()

def decode(code):
    decoder = Decoder(code)
    return [decoder.decode({model}) for _, {names} in steps]
"""
    exec(source, scope)
    return Mode(name, model, scope["encode"], scope["decode"])


def single_steps(random: np.random.Generator) -> None:
    def row(name: str, own: str, peer: str, symbols: Array, *parameters: list[Any]) -> None:
        modes = [
            loops(*each, symbols, *parameters) for each in [("acz", own), ("constriction", peer)]
        ]
        compare(f"a step: {name}", symbols, modes[0], modes[1:])

    means, scales, symbols = (each[:STEPS] for each in draw_gaussians(random))
    own, peer = f"acz.Gaussian(a, b, support={SUPPORT})", "peer.QuantizedGaussian({}, {}, a, b)"
    row("a Gaussian", own, peer.format(*SUPPORT), symbols, means.tolist(), scales.tolist())
    ones = random.random(STEPS)
    bits = (random.random(STEPS) < ones).astype(np.int32)
    row("a bit", "acz.Bernoulli(a)", "peer.Bernoulli(a, perfect=False)", bits, ones.tolist())
    for count, alphabet in [(STEPS, 8), (STEPS, 256), (200, 50_257)]:
        rows, symbols = draw_rows(random, count, alphabet)
        own, peer = "acz.Categorical(a)", "peer.Categorical(a, lazy=True, perfect=False)"
        row(f"a row of {alphabet:,}", own, peer, symbols, list(rows))


def batches(random: np.random.Generator, alphabet: int) -> None:
    rows, symbols = draw_rows(random, BATCH_STEPS * STREAMS, alphabet)
    steps = list(
        zip(rows.reshape(BATCH_STEPS, STREAMS, -1), symbols.reshape(BATCH_STEPS, -1), strict=True)
    )

    def encode() -> list[bytes]:
        encoder = acz.BatchEncoder(STREAMS)
        for probabilities, tokens in steps:
            encoder.encode(acz.Categorical(probabilities), tokens)
        return encoder.finish()

    def decode(codes: list[bytes]) -> list[Array]:
        decoder = acz.BatchDecoder(codes)
        return [decoder.decode(acz.Categorical(probabilities)) for probabilities, _ in steps]

    categorical: Callable[..., Any] = stream.model.Categorical

    def peer_encode() -> list[Array]:
        encoders = [RANGE[0]() for _ in range(STREAMS)]
        for probabilities, tokens in steps:
            for encoder, row, token in zip(encoders, probabilities, tokens.tolist(), strict=False):
                encoder.encode(token, categorical(row, lazy=True, perfect=False))
        return [encoder.get_compressed() for encoder in encoders]

    def peer_decode(codes: list[Array]) -> list[int]:
        decoders = list(map(RANGE[1], codes))
        return [
            decoder.decode(categorical(row, lazy=True, perfect=False))
            for probabilities, _ in steps
            for decoder, row in zip(decoders, probabilities, strict=False)
        ]

    own = Mode("acz", "BatchEncoder", encode, decode)
    peer = Mode("constriction, in a loop", "lazy", peer_encode, peer_decode)
    compare(f"a step of {STREAMS} streams: rows of {alphabet}", symbols, own, [peer])


def main() -> None:
    heading()
    single_steps(np.random.default_rng(5))
    batches(np.random.default_rng(6), 256)
