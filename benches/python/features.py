"""What each feature costs or saves, beside acz without it."""

from functools import partial
from importlib.util import find_spec
from typing import Any

import acz
import constriction_peer
import numpy as np
from comparison import SECONDS, compare, heading, ours
from lanes import mode
from timing import Array, Mode, race
from workloads import SUPPORT, draw_gaussians

TOKENS, VOCABULARY = 2000, 32_000


def draw_logits(random: np.random.Generator, kind: str, count: int) -> tuple[Array, Array]:
    """Logits and tokens. Zipf's law is a language model's; normal ones cost a tolerance more."""
    logits = random.standard_normal((count, VOCABULARY), np.float32)
    if kind == "Zipf":
        ranks = random.permuted(np.broadcast_to(np.arange(VOCABULARY), logits.shape), axis=1)
        logits = logits / 2 - 1.5 * np.log1p(ranks, dtype=np.float32)
    else:
        logits *= 3
    # The Gumbel-max trick draws from the softmax.
    return logits, np.argmax(logits + random.gumbel(size=logits.shape), axis=1).astype(np.int32)


def narrow_logits(random: np.random.Generator) -> None:
    logits, tokens = draw_logits(random, "normal", 500)
    forms: dict[str, tuple[Any, Array]] = {
        "f16": (logits.astype("f2"), logits.astype("f2").astype("f4"))
    }
    if find_spec("torch"):
        import torch

        tensor = torch.from_numpy(logits).bfloat16()
        forms["bf16, by DLPack"] = tensor, tensor.float().numpy()
    for name, (narrow, wide) in forms.items():
        own = ours(partial(acz.Categorical, logits=narrow), tokens)
        peer = ours(partial(acz.Categorical, logits=wide), tokens, "acz on f32")
        compare(f"500 rows of {VOCABULARY:,} logits, {name}", tokens, own, [peer])


def scipy_cdf(random: np.random.Generator) -> None:
    from scipy.stats import gennorm

    means, scales, symbols = (each[:300] for each in draw_gaussians(random))
    shapes = np.full(len(means), 1.5)
    model = partial(acz.CustomCdf, gennorm.cdf, shapes, means, scales, support=SUPPORT)
    peers = [ours(model, symbols, "acz, not vectorized")]
    peers += constriction_peer.scipy(gennorm, [shapes, means, scales], SUPPORT, symbols)
    compare(
        "300 under SciPy's gennorm", symbols, ours(partial(model, vectorized=True), symbols), peers
    )


def random_access(random: np.random.Generator) -> None:
    """The last thousand of a million Gaussians, with a checkpoint before each thousand."""
    means, scales, symbols = (each.reshape(-1, 1000) for each in draw_gaussians(random))
    models = [acz.Gaussian(*each, support=SUPPORT) for each in zip(means, scales, strict=True)]
    checkpoints: list[acz.Checkpoint] = []

    def encode(*, keeps_checkpoints: bool) -> bytes:
        encoder = acz.Encoder()
        for model, part in zip(models, symbols, strict=True):
            if keeps_checkpoints:
                checkpoints[:] = [encoder.checkpoint()]
            encoder.encode(model, part)
        return encoder.finish()

    def seek(code: bytes) -> Any:
        decoder = acz.Decoder(code)
        decoder.seek(checkpoints[0])
        return decoder.decode(models[-1])

    def read_through(code: bytes) -> Any:
        decoder = acz.Decoder(code)
        return [decoder.decode(model) for model in models][-1]

    own = Mode("acz", "seek", partial(encode, keeps_checkpoints=True), seek)
    peer = Mode("acz, from the start", "", partial(encode, keeps_checkpoints=False), read_through)
    compare("the last 1,000 of a million", symbols[-1], own, [peer])


def tolerances(name: str, model: Any, symbols: Array, coders: tuple[Any, Any]) -> None:
    """The bits that each tolerance adds to a symbol, and the times over those without."""
    modes = [
        mode("", model, symbols, *(partial(coder, tolerance=tolerance) for coder in coders))
        for tolerance in [None, 1e-5, 1e-4, 1e-3, 1e-2]
    ]
    race(modes, symbols, SECONDS)
    plain, cells = modes[0], []
    for each in modes[1:]:
        times = (
            each.encode_seconds / plain.encode_seconds,
            each.decode_seconds / plain.decode_seconds,
        )
        cells.append(
            f"{8 * (each.size - plain.size) / len(symbols):.3f} ({times[0]:.1f} / {times[1]:.1f})"
        )
    print(f"| {name} | {8 * plain.size / len(symbols):.2f} |", " | ".join(cells), "|", flush=True)


def main() -> None:
    heading()
    narrow_logits(np.random.default_rng(8))
    if find_spec("scipy"):
        scipy_cdf(np.random.default_rng(9))
    random_access(np.random.default_rng(10))

    print("\n| bits added (time to encode / decode) | bits each | 1e-5 | 1e-4 | 1e-3 | 1e-2 |")
    print("|---|--:|--:|--:|--:|--:|")
    single, lanes = (acz.Encoder, acz.Decoder), (acz.LaneEncoder, acz.LaneDecoder)
    for kind in ["Zipf", "normal"]:
        logits, tokens = draw_logits(np.random.default_rng(11), kind, TOKENS)
        model = partial(acz.Categorical, logits=logits)
        tolerances(f"{VOCABULARY:,} logits, {kind}", model, tokens, single)
    *parameters, symbols = draw_gaussians(np.random.default_rng(1))
    model = partial(
        acz.Gaussian, *(each.astype(np.float32) for each in parameters), support=SUPPORT
    )
    tolerances("Gaussians", model, symbols, single)
    tolerances("Gaussians in lanes", model, symbols, lanes)
