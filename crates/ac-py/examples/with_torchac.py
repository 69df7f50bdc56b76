"""Stands in for the four functions of torchac. The codes are not those of torchac.

Copy the four; the rest checks them. Their parameters have torchac's names, for calls by keyword.
"""

import os
import sys
from pathlib import Path

import acz
import torch
from torch import Tensor


def encode_int16_normalized_cdf(cdf_int: Tensor, sym: Tensor) -> bytes:
    encoder = acz.Encoder()
    encoder.encode(acz.Cdf(cdf_int), sym)
    return encoder.finish()


def decode_int16_normalized_cdf(cdf_int: Tensor, byte_stream: bytes) -> Tensor:
    return torch.as_tensor(acz.Decoder(byte_stream).decode(acz.Cdf(cdf_int)), dtype=torch.int16)


def encode_float_cdf(
    cdf_float: Tensor,
    sym: Tensor,
    needs_normalization: bool = True,
    check_input_bounds: bool = False,
) -> bytes:
    """`acz.Cdf` takes floats as they are, and leaves every symbol codable: the flags do nothing."""
    return encode_int16_normalized_cdf(cdf_float.detach(), sym)


def decode_float_cdf(
    cdf_float: Tensor, byte_stream: bytes, needs_normalization: bool = True
) -> Tensor:
    return decode_int16_normalized_cdf(cdf_float.detach(), byte_stream)


def check_beside_torchac(name: str, floats: Tensor) -> None:
    # It compiles itself on import with ninja, which pip puts beside the interpreter.
    os.environ["PATH"] += os.pathsep + str(Path(sys.executable).parent)
    import torchac

    alphabet = floats.shape[-1] - 1
    symbols = (floats[..., 1:-1] < torch.rand(*floats.shape[:-1], 1)).sum(-1).to(torch.int16)
    # Out of 2¹⁶, with a count added for each symbol. The upper half wraps around.
    counts = (floats * (2**16 - alphabet)).round().long() + torch.arange(alphabet + 1)
    for cdfs, encode, decode in [
        (floats, encode_float_cdf, decode_float_cdf),
        (counts.to(torch.int16), encode_int16_normalized_cdf, decode_int16_normalized_cdf),
    ]:
        ours, theirs = encode(cdfs, symbols), getattr(torchac, encode.__name__)(cdfs, symbols)
        print(f"{name}, {cdfs.dtype}: {len(ours):,} bytes by acz, {len(theirs):,} by torchac")
        for decoded in [decode(cdfs, ours), getattr(torchac, decode.__name__)(cdfs, theirs)]:
            assert decoded.dtype == symbols.dtype and torch.equal(decoded, symbols)
        assert abs(len(ours) / len(theirs) - 1) < 0.005


def check_logits(logits: Tensor) -> None:
    symbols = torch.distributions.Categorical(logits=logits).sample()

    def encode(rows: Tensor) -> bytes:
        encoder = acz.Encoder()
        encoder.encode(acz.Categorical(logits=rows), symbols)
        return encoder.finish()

    for dtype in [torch.bfloat16, torch.float16]:
        assert encode(logits.to(dtype)) == encode(logits.to(dtype).float())
        print(f"logits of {dtype}: the bytes of the same values as torch.float32")
    try:
        encode(logits.clone().requires_grad_())
    except TypeError as error:
        assert ".detach()" in str(error)
        print(f"logits with gradients: {error}")
    else:
        raise AssertionError("a tensor with gradients was accepted")


if __name__ == "__main__":
    torch.set_num_threads(1)
    torch.manual_seed(1)
    shape = (2, 8, 32, 32)
    sums = (2 * torch.randn(*shape, 64)).softmax(-1).cumsum(-1)
    check_beside_torchac("softmax", torch.nn.functional.pad(sums, (1, 0)))
    # These start above 0 and end below 1.
    means, scales = 4 * torch.randn(*shape, 1), 0.3 + 2 * torch.rand(*shape, 1)
    check_beside_torchac("logistic", torch.sigmoid((torch.arange(-16.5, 17) - means) / scales))
    check_logits(3 * torch.randn(200, 1000))
