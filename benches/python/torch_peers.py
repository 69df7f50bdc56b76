"""The peers that need torch, which no extra installs: pip install compressai torchac ninja."""

import os
import sys
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
from timing import Array, Mode


def missing() -> list[str]:
    return [name for name in ("compressai", "torchac") if find_spec(name) is None]


def compressai(cdfs: list[Array], offsets: Array, indexes: Array, symbols: Array) -> list[Mode]:
    """Its rANS coder, called directly. The lists that it takes are made before the clock starts."""
    if "compressai" in missing():
        return []
    # Importing it compiles functions that the coder never calls, which fails on a recent torch.
    _torch().jit.script = lambda function: function
    from compressai import ans

    values, choices = symbols.tolist(), indexes.tolist()
    tables = [cdf.tolist() for cdf in cdfs], [len(cdf) for cdf in cdfs], offsets.tolist()
    return [
        Mode(
            "CompressAI",
            "ready lists",
            lambda: ans.RansEncoder().encode_with_indexes(values, choices, *tables),
            lambda code: ans.RansDecoder().decode_with_indexes(code, choices, *tables),
        )
    ]


def torchac(probabilities: Array, symbols: Array) -> list[Mode]:
    """From the probabilities that the others get, and from integer CDFs made beforehand."""
    if "torchac" in missing():
        return []
    # It compiles itself on import with ninja, which pip puts beside the interpreter.
    os.environ["PATH"] += os.pathsep + str(Path(sys.executable).parent)
    torch = _torch()
    from torch.utils import cpp_extension

    # Left to itself, it is compiled without optimization.
    load = cpp_extension.load
    cpp_extension.load = lambda name, sources, **_: load(name, sources, extra_cflags=["-O3"])
    import torchac as peer

    rows, values = torch.from_numpy(probabilities), torch.from_numpy(symbols.astype(np.int16))
    count, alphabet = probabilities.shape
    floor = torch.arange(alphabet + 1, dtype=torch.int16)
    sums = torch.zeros(count, alphabet + 1)

    def integer_cdfs() -> Any:
        """Out of 2¹⁶, with at least one count for each symbol. It reads int16 as unsigned."""
        torch.cumsum(rows, 1, out=sums[:, 1:])
        return sums.mul_(2**16 - alphabet - 1).to(torch.int16).add_(floor)

    ready = integer_cdfs()
    return [
        Mode(
            "torchac",
            name,
            lambda cdfs=cdfs: peer.encode_int16_normalized_cdf(cdfs(), values),
            lambda code, cdfs=cdfs: peer.decode_int16_normalized_cdf(cdfs(), code).numpy(),
        )
        for name, cdfs in [("from probabilities", integer_cdfs), ("ready CDFs", lambda: ready)]
    ]


def _torch() -> Any:
    import torch

    torch.set_num_threads(1)
    return torch
