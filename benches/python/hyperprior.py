"""The entropy coding of a CompressAI model: acz's recipe beside the model's own coder.

The clock covers `compress` and `decompress` of both entropy models, with torch's quantizing. It
leaves out what does not depend on the coder: the networks, and `build_indexes` from the scales.
"""

import copy
import sys
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from timing import Mode, race

EXAMPLES = Path(__file__).resolve().parents[2] / "crates/ac-py/examples"
HEIGHT, WIDTH = 512, 768
SECONDS = 1.0
LEAST_SCALE = 0.11


class Latents(NamedTuple):
    """Tensors, as the networks hand them to the entropy models."""

    hyper_latent: Any
    latent: Any
    indexes: Any
    means: Any


def of_random_image(model: Any) -> Latents:
    import torch

    latent = model.g_a(torch.rand(1, 3, HEIGHT, WIDTH))
    hyper_latent = model.h_a(latent)
    scales, means = model.h_s(model.entropy_bottleneck(hyper_latent)[0]).chunk(2, 1)
    return Latents(hyper_latent, latent, model.gaussian_conditional.build_indexes(scales), means)


def at_rate(model: Any, like: Latents, bits_a_pixel: float) -> Latents:
    """Draws from the model's distributions. As after training, most channels are at the floor."""
    import torch

    bottleneck, conditional = model.entropy_bottleneck, model.gaussian_conditional
    shape = like.hyper_latent.shape
    points = torch.randint(2**16, (shape[1], shape[2] * shape[3]), dtype=torch.int32)
    symbols = torch.stack(
        [
            torch.searchsorted(cdf[:length], row, right=True) - 1
            for cdf, length, row in zip(
                bottleneck.quantized_cdf, bottleneck.cdf_length, points, strict=True
            )
        ]
    )
    hyper_latent = (symbols + bottleneck.offset[:, None] + bottleneck.quantiles[:, :, 1]).view(
        shape
    )
    budget = bits_a_pixel * HEIGHT * WIDTH - 8 * len(bottleneck.compress(hyper_latent)[0])

    scales = torch.empty_like(like.latent).log_normal_(0, 1).clamp_(min=LEAST_SCALE)
    noise = torch.randn_like(scales)
    bits = -conditional(noise * scales, scales)[1].log2()
    scales[bits.flatten().cumsum(0).view_as(bits) > budget] = LEAST_SCALE
    latent = like.means + noise * scales
    return Latents(hyper_latent, latent, conditional.build_indexes(scales), like.means)


def mode(coder: str, model: Any, latents: Latents) -> Mode:
    bottleneck, conditional = model.entropy_bottleneck, model.gaussian_conditional
    hyper_latent, latent, indexes, means = latents
    split = len(bottleneck.compress(hyper_latent)[0])

    def encode() -> bytes:
        strings = bottleneck.compress(hyper_latent) + conditional.compress(latent, indexes, means)
        return b"".join(strings)

    def decode(code: bytes) -> list[Any]:
        return [
            bottleneck.decompress([code[:split]], hyper_latent.shape[2:]),
            conditional.decompress([code[split:]], indexes, means=means),
        ]

    return Mode(coder, "hyperprior", encode, decode, joined)


def joined(tensors: list[Any]) -> Any:
    # Adding zero makes -0 into 0, for the comparison of bytes.
    return np.concatenate([tensor.numpy().ravel() for tensor in tensors]) + np.float32(0)


def compare(name: str, model: Any, latents: Latents) -> None:
    from with_compressai import use_acz

    changed = copy.deepcopy(model)
    use_acz(changed)
    own, peer = mode("acz", changed, latents), mode("CompressAI", model, latents)
    quantized = [
        model.entropy_bottleneck(latents.hyper_latent)[0],
        model.gaussian_conditional.quantize(latents.latent, "dequantize", latents.means),
    ]
    race([own, peer], joined(quantized), SECONDS)
    cells = [name, f"{8 * own.size / (HEIGHT * WIDTH):.3f}", f"{own.size / peer.size:.4f}"]
    for mine, theirs in [
        (own.encode_seconds, peer.encode_seconds),
        (own.decode_seconds, peer.decode_seconds),
    ]:
        cells += [f"{mine * 1e3:.2f}", f"{theirs * 1e3:.1f}", f"{theirs / mine:.1f}"]
    print("|", " | ".join(cells), "|", flush=True)


def main() -> None:
    # At the end of the path, since the examples have a hyperprior.py too.
    sys.path.append(str(EXAMPLES))
    import torch

    # By way of the recipe, which makes CompressAI importable.
    from with_compressai import mbt2018_mean

    torch.set_num_threads(1)
    torch.manual_seed(1)
    print(f"\nThe entropy coding of mbt2018-mean, for an image of {WIDTH} by {HEIGHT}:\n")
    columns = "| {0}, ms | CompressAI, ms | speed "
    print(f"| latents | bits a pixel | size {columns.format('encode')}{columns.format('decode')}|")
    print("|---|" + "--:|" * 8)
    with torch.no_grad():
        model = mbt2018_mean(quality=3).eval()
        model.update()
        untrained = of_random_image(model)
        compare("of random weights", model, untrained)
        # The untrained bottleneck is so wide that it alone would take 0.17 bits a pixel.
        model.entropy_bottleneck = type(model.entropy_bottleneck)(model.N, init_scale=0.25).eval()
        model.entropy_bottleneck.update(update_quantiles=True)
        for bits_a_pixel in [0.15, 0.5, 1.5]:
            compare("drawn", model, at_rate(model, untrained, bits_a_pixel))


if __name__ == "__main__":
    main()
