"""acz beside pco and Blosc2, on arrays of numbers, on one thread."""

import argparse
from importlib.metadata import version
from pathlib import Path
from statistics import geometric_mean

import acz
import blosc2
import numpy as np
from pcodec import ChunkConfig, standalone
from timing import Array, Mode, race

SECONDS = 0.5
SHUFFLE = [blosc2.Filter.SHUFFLE]
# Each is a trade of size for time, so each has its row.
PCO_LEVELS = [4, 8, 12]
BLOSC_MODES = [
    ("shuffle", SHUFFLE, 1),
    ("shuffle", SHUFFLE, 5),
    ("shuffle", SHUFFLE, 9),
    ("shuffle and bytedelta", [*SHUFFLE, blosc2.Filter.BYTEDELTA], 5),
]


def ours(array: Array) -> Mode:
    return Mode(
        "acz",
        "level 3",
        lambda: acz.compress(array),
        acz.decompress,
        lambda data: np.frombuffer(data, array.dtype),
    )


def pco(array: Array, level: int) -> Mode:
    config = ChunkConfig(compression_level=level, enable_8_bit=True)
    numbers, decoded = array.ravel(), np.zeros(array.size, array.dtype)
    return Mode(
        "pco",
        f"level {level}",
        lambda: standalone.simple_compress(numbers, config),
        lambda code: standalone.simple_decompress_into(code, decoded),
        lambda _: decoded,
    )


def blosc(array: Array, name: str, filters: list[blosc2.Filter], level: int) -> Mode:
    settings = blosc2.CParams(
        codec=blosc2.Codec.ZSTD,
        clevel=level,
        typesize=array.itemsize,
        nthreads=1,
        filters=filters,
        filters_meta=[0, array.itemsize][: len(filters)],
    )
    decoded = np.zeros(array.size, array.dtype)
    return Mode(
        "Blosc2",
        f"zstd {level}, {name}",
        lambda: blosc2.compress2(array, cparams=settings),
        lambda code: blosc2.decompress2(code, dst=decoded, nthreads=1),
        lambda _: decoded,
    )


def measure(array: Array) -> list[Mode]:
    modes = [ours(array), *(pco(array, level) for level in PCO_LEVELS)]
    modes += [blosc(array, *mode) for mode in BLOSC_MODES]
    race(modes, array, SECONDS)
    return modes


def seeded() -> dict[str, Array]:
    random, size = np.random.default_rng(1), 1 << 20
    return {
        "weights": random.normal(0, 0.02, size).astype(np.float32),
        "random walk": random.integers(-20, 21, size).cumsum().astype(np.int32),
        "counts": random.poisson(6, size).astype(np.uint16),
    }


def print_arrays(arrays: dict[str, Array], results: list[list[Mode]]) -> None:
    print("\nShares of the size, with each peer in the mode that is smallest for that array.\n")
    print("| array | type | bytes | acz | pco | Blosc2 | acz encode MB/s | acz decode MB/s |")
    print("|---|---|--:|--:|--:|--:|--:|--:|")
    for (name, array), modes in zip(arrays.items(), results, strict=True):
        cells = [name, str(array.dtype), f"{array.nbytes:,}"]
        for coder in dict.fromkeys(mode.coder for mode in modes):
            size = min(mode.size for mode in modes if mode.coder == coder)
            cells.append(f"{size / array.nbytes:.3f}")
        for seconds in modes[0].encode_seconds, modes[0].decode_seconds:
            cells.append(f"{array.nbytes / seconds / 1e6:.0f}")
        print("|", " | ".join(cells), "|")


def print_peers(results: list[list[Mode]]) -> None:
    print("\nThe figure of acz over that of the peer, as the geometric mean over the arrays.\n")
    print("| peer | size | encoding speed | decoding speed | arrays on which acz is smaller |")
    print("|---|--:|--:|--:|--:|")
    own_runs, *peers = zip(*results, strict=True)
    for runs in peers:
        pairs = list(zip(own_runs, runs, strict=True))
        ratios = [
            [own.size / peer.size for own, peer in pairs],
            [peer.encode_seconds / own.encode_seconds for own, peer in pairs],
            [peer.decode_seconds / own.decode_seconds for own, peer in pairs],
        ]
        means = " | ".join(f"{geometric_mean(column):.2f}" for column in ratios)
        wins = sum(ratio < 1 for ratio in ratios[0])
        print(f"| {runs[0].coder}, {runs[0].name} | {means} | {wins} of {len(pairs)} |")


def main() -> None:
    parser = argparse.ArgumentParser("cargo xtask bench arrays", description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, help="a folder of .npy files")
    folder = parser.parse_args().folder
    if folder is None:
        print("Seeded data (give a folder of .npy files for real arrays).")
        arrays = seeded()
    else:
        loaded = {path.stem: np.load(path) for path in sorted(folder.glob("*.npy"))}
        arrays = {name: np.ascontiguousarray(array) for name, array in loaded.items() if array.size}
        if not arrays:
            parser.error(f"{folder} holds no .npy file with data")
    print(f"pcodec {version('pcodec')}, blosc2 {version('blosc2')}")
    results = [measure(array) for array in arrays.values()]
    print_arrays(arrays, results)
    print_peers(results)


if __name__ == "__main__":
    main()
