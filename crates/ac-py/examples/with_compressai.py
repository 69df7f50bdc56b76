"""Makes acz the entropy coder of a CompressAI model, whose own code stays as it is.

Copy `AczCoder` and `use_acz`; the rest checks them. Models with an autoregressive context, such
as mbt2018, call rANS directly for their latent, so only their hyper-latent goes through acz.
"""

import copy

import acz
import numpy as np
import torch
from torch import Tensor

# Importing CompressAI compiles functions that no model here calls, which fails on a recent torch.
torch.jit.script = lambda function: function

from compressai.entropy_models import EntropyModel  # noqa: E402
from compressai.zoo import bmshj2018_hyperprior, mbt2018_mean  # noqa: E402


class AczCoder(EntropyModel):
    """The two methods through which CompressAI's entropy models reach their coder."""

    def compress(self, inputs: Tensor, indexes: Tensor, means: Tensor | None = None) -> list[bytes]:
        symbols, strings = self.quantize(inputs, "symbols", means).cpu(), []
        for image, choices in zip(symbols, indexes.cpu(), strict=True):
            # A lane costs up to four bytes. Many symbols need its speed, and nonzeros pay for it.
            lanes = image.numel() // 32_000 + np.count_nonzero(image.numpy()) // 3_000
            encoder = acz.LaneEncoder(2 ** int(np.log2(min(max(lanes, 2), 128))))
            encoder.encode(self.tables.select(choices), image)
            strings.append(encoder.finish())
        return strings

    def decompress(
        self,
        strings: list[bytes],
        indexes: Tensor,
        dtype: torch.dtype = torch.float,
        means: Tensor | None = None,
    ) -> Tensor:
        pairs = zip(map(acz.LaneDecoder, strings), indexes.cpu(), strict=True)
        images = [torch.from_numpy(each.decode(self.tables.select(at))) for each, at in pairs]
        return self.dequantize(torch.stack(images).to(self.offset.device), means, dtype)


def use_acz(model: torch.nn.Module) -> None:
    """Call it after each `model.update()` or `load_state_dict`, since it copies the tables."""
    for module in model.modules():
        if isinstance(module, EntropyModel):
            cdfs, offsets, lengths = module.quantized_cdf, module.offset, module.cdf_length
            module.tables = acz.Tables(cdfs.cpu(), offsets.cpu(), lengths.cpu(), escape=True)
            module.__class__ = type(type(module).__name__, (type(module), AczCoder), {})


@torch.no_grad()
def check(original: torch.nn.Module, images: Tensor) -> None:
    # Untrained, the latent would be all zeros, and the check empty. So it is given a spread, with
    # scales that roughly fit it, and the medians are moved off zero.
    original.g_a[-1].weight *= 2 / original.g_a(images).std()
    last = [layer for layer in original.h_s if isinstance(layer, torch.nn.Conv2d)][-1]
    last.bias[: original.M] += 2
    original.entropy_bottleneck.quantiles += torch.rand(original.N, 1, 1)
    original.update()
    changed = copy.deepcopy(original)
    use_acz(changed)

    theirs, ours = original.compress(images), changed.compress(images)
    assert torch.equal(changed.decompress(**ours)["x_hat"], original.decompress(**theirs)["x_hat"])
    print(f"{type(original).__name__}: the same x_hat")
    for index, name in enumerate(["latent", "hyper-latent"]):
        own, peer = (list(map(len, result["strings"][index])) for result in (ours, theirs))
        print(f"  bytes of each image's {name}: {own} by acz, {peer} by CompressAI")


if __name__ == "__main__":
    torch.set_num_threads(1)
    torch.manual_seed(1)
    for architecture in [bmshj2018_hyperprior, mbt2018_mean]:
        check(architecture(quality=3).eval(), torch.rand(2, 3, 192, 256))
