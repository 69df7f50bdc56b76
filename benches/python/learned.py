"""acz beside constriction, CompressAI and torchac. Arguments name the parts to run."""

import sys
from importlib import import_module
from importlib.metadata import version

import torch_peers

PARTS = ["steps", "whole_arrays", "features", "lanes", "hyperprior"]


def main(parts: list[str]) -> None:
    if not set(parts) <= set(PARTS):
        raise SystemExit(f"the parts are {', '.join(PARTS)}")
    for name in ["constriction", "compressai", "torchac"]:
        is_missing = name in torch_peers.missing()
        print(
            name,
            "is not installed: `cargo xtask recipes` adds it." if is_missing else version(name),
        )
    for part in parts or PARTS:
        if part != "hyperprior" or "compressai" not in torch_peers.missing():
            import_module(part).main()


if __name__ == "__main__":
    main(sys.argv[1:])
