"""acz beside pco and Blosc2, on arrays of numbers, on one thread."""

import argparse
from importlib.metadata import version
from pathlib import Path

import array_results
import numpy as np
from array_coders import DEFAULT_LEVEL, cut, modes_for
from array_memory import print_memory
from array_results import OURS, PCO, Figures, Result
from timing import Array, race

PARTS = {"whole": "Whole arrays", "chunks": "Chunks of 64 KB", "memory": "save and load"}


def seeded() -> dict[str, Array]:
    random, size = np.random.default_rng(1), 1 << 20
    return {
        "weights": random.normal(0, 0.02, size).astype(np.float32),
        "random walk": random.integers(-20, 21, size).cumsum().astype(np.int32),
        "counts": random.poisson(6, size).astype(np.uint16),
        "grid": random.normal(0, 1, (1024, 1024)).cumsum(0).cumsum(1).astype(np.int16),
    }


def load(folder: Path) -> dict[str, Array]:
    """The arrays that all coders take, in the byte order that pco needs."""
    arrays = {}
    for path in sorted(folder.glob("*.npy")):
        array = np.load(path)
        if array.size and array.dtype.kind in "biufcMm":
            arrays[path.stem] = np.ascontiguousarray(array, array.dtype.newbyteorder("="))
        else:
            print(f"{path.name} is left out: it is empty, or not of plain numbers.")
    return arrays


def measure(name: str, chunks: list[Array], options: argparse.Namespace) -> Result:
    modes = modes_for(chunks, options.levels, options.peers == "all")
    original = np.stack(chunks)
    race(modes, original, options.seconds)
    size = original.nbytes
    figures = {
        (mode.coder, mode.name): Figures(
            size / mode.size, size / mode.encode_seconds / 1e6, size / mode.decode_seconds / 1e6
        )
        for mode in modes
    }
    return Result(name, figures)


def compare(arrays: dict[str, Array], is_cut: bool, options: argparse.Namespace) -> list[Result]:
    array_results.print_heading()
    results = []
    for name, array in arrays.items():
        chunks = cut(array) if is_cut else [array]
        result = measure(name, chunks, options)
        description = f"{array.dtype} {list(chunks[0].shape)}"
        array_results.print_array(name, description, result.figures[OURS], result.figures[PCO])
        results.append(result)
    means = [array_results.means(results, key) for key in (OURS, PCO)]
    array_results.print_array("geometric mean", "", *means)
    array_results.print_modes(results)
    if len(results[0].figures) > 2:
        array_results.print_ratios(results)
    return results


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("cargo xtask bench arrays", description=__doc__)
    add = parser.add_argument
    add("folder", nargs="?", type=Path, help="a folder of .npy files; without it, seeded data")
    add("--arrays", nargs="+", metavar="WORD", help="only those with one of these in their name")
    add(
        "--peers",
        choices=["all", "pco"],
        default="all",
        help="pco is a quick run: only the default levels of acz and pco, and no memory part",
    )
    add("--parts", nargs="+", choices=PARTS, help="only these parts")
    add(
        "--levels",
        nargs="+",
        type=int,
        choices=range(1, 10),
        metavar="LEVEL",
        help="those of acz beside its default, in place of 1; 7 to 9 take minutes",
    )
    add("--seconds", type=float, default=0.5, help="for each mode on each array (0.5)")
    add("--gigabytes", type=float, default=2, help="of the array in the memory part (2)")
    add("--chart", type=Path, metavar="FILE.svg", help="draw the first part: ratio against speed")
    options = parser.parse_args()
    is_quick = options.peers == "pco"
    options.levels = sorted({DEFAULT_LEVEL, *(options.levels or ([] if is_quick else [1]))})
    options.parts = options.parts or (["whole", "chunks"] if is_quick else list(PARTS))
    if options.seconds <= 0:
        parser.error("--seconds must be above 0")
    if options.chart and (set(options.parts) == {"memory"} or not options.chart.parent.is_dir()):
        parser.error("--chart needs a folder that exists, and the part whole or chunks")
    return options


def main() -> None:
    options = parse_arguments()
    if options.folder is None:
        print("Seeded data (give a folder of .npy files for real arrays).")
    arrays = {
        name: array
        for name, array in (load(options.folder) if options.folder else seeded()).items()
        if any(word in name for word in options.arrays or [""])
    }
    if not arrays:
        raise SystemExit("there is no array to measure")
    print(f"pcodec {version('pcodec')}, blosc2 {version('blosc2')}")
    chart = options.chart
    for part in options.parts:
        print(f"\n## {PARTS[part]}\n")
        if part == "memory":
            print_memory(int(options.gigabytes * 1e9))
            continue
        results = compare(arrays, part == "chunks", options)
        if chart:
            # Only a chart needs matplotlib, which is slow to load.
            from array_chart import draw

            draw(results, PARTS[part], chart)
            chart = None


if __name__ == "__main__":
    main()
