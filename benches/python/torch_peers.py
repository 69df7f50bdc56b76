"""The peers that need torch, which `cargo xtask recipes` installs."""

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


def torchac(cdfs: Array, symbols: Array) -> list[Mode]:
    """Under CDFs of int16 or of floats."""
    # It compiles itself on import with ninja, which pip puts beside the interpreter.
    os.environ["PATH"] += os.pathsep + str(Path(sys.executable).parent)
    torch = _torch()
    from torch.utils import cpp_extension

    # Left to itself, it is compiled without optimization.
    load = cpp_extension.load
    cpp_extension.load = lambda name, sources, **_: load(name, sources, extra_cflags=["-O3"])
    import torchac as peer

    rows, values = torch.from_numpy(cdfs), torch.from_numpy(symbols.astype(np.int16))
    kind = "int16_normalized_cdf" if cdfs.dtype == np.int16 else "float_cdf"
    encode, decode = getattr(peer, f"encode_{kind}"), getattr(peer, f"decode_{kind}")
    return [
        Mode("torchac", kind, lambda: encode(rows, values), lambda code: decode(rows, code).numpy())
    ]


def _torch() -> Any:
    import torch

    torch.set_num_threads(1)
    return torch
