"""What the coders have reached on each array, and the tables of it."""

from collections.abc import Iterable
from dataclasses import dataclass
from statistics import geometric_mean
from typing import NamedTuple

from array_coders import DEFAULT_LEVEL, PCO_DEFAULT_LEVEL

# A coder, and the name of its mode.
Key = tuple[str, str]
OURS: Key = "acz", f"level {DEFAULT_LEVEL}"
PCO: Key = "pco", f"level {PCO_DEFAULT_LEVEL}"
_KINDS = ["ratio", "encode", "decode"]
_TIMES = "\N{MULTIPLICATION SIGN}"


class Figures(NamedTuple):
    """The compression ratio, and the speeds in MB/s."""

    ratio: float
    encoding: float
    decoding: float


@dataclass
class Result:
    name: str
    figures: dict[Key, Figures]


def means(results: list[Result], key: Key) -> Figures:
    columns = zip(*(result.figures[key] for result in results), strict=True)
    return Figures(*map(geometric_mean, columns))


def print_heading() -> None:
    print(f"Ratios, and speeds in MB/s, at the default levels. {_TIMES} is acz's over pco's.\n")
    columns = [name for kind in _KINDS for name in (f"acz {kind}", "pco", _TIMES)]
    _heading(["array", "type and shape"], columns)


def print_array(name: str, description: str, ours: Figures, pco: Figures) -> None:
    cells = [name, description]
    for own, theirs, digits in zip(ours, pco, (2, 0, 0), strict=True):
        cells += [f"{own:,.{digits}f}", f"{theirs:,.{digits}f}", f"{own / theirs:.2f}"]
    _row(cells)


def print_modes(results: list[Result]) -> None:
    print(f"\nGeometric means. {_TIMES} is the figure of acz at {OURS[1]} over that of the row.")
    print("The worst size is acz's over the row's, on the array where that is largest.\n")
    factors = [f"{kind} {_TIMES}" for kind in _KINDS]
    _heading(["coder"], [*_KINDS, *factors, f"worst size {_TIMES}", "acz is smaller on"])
    ours = means(results, OURS)
    for key in results[0].figures:
        theirs = means(results, key)
        cells = [", ".join(key), f"{theirs.ratio:.3f}", *(f"{speed:,.0f}" for speed in theirs[1:])]
        if key == OURS:
            _row([*cells, *[""] * 5])
            continue
        sizes = {each.name: each.figures[key].ratio / each.figures[OURS].ratio for each in results}
        worst = max(sizes, key=sizes.__getitem__)
        wins = sum(size < 1 for size in sizes.values())
        cells += [f"{own / other:.2f}" for own, other in zip(ours, theirs, strict=True)]
        _row([*cells, f"{sizes[worst]:.3f} ({worst})", f"{wins} of {len(results)}"])


def print_ratios(results: list[Result]) -> None:
    print("\nRatios at each level, and of each peer in its smallest mode for that array.\n")
    levels = [key for key in results[0].figures if key[0] == "acz"]
    peers = list(dict.fromkeys(coder for coder, _ in results[0].figures if coder != "acz"))
    _heading(["array"], [*map(", ".join, levels), *peers])
    for result in results:
        ratios = [result.figures[key].ratio for key in levels]
        for peer in peers:
            ratios.append(max(each.ratio for key, each in result.figures.items() if key[0] == peer))
        _row([result.name, *(f"{ratio:.3f}" for ratio in ratios)])


def _heading(texts: list[str], numbers: list[str]) -> None:
    _row(texts + numbers)
    print("|" + "---|" * len(texts) + "--:|" * len(numbers))


def _row(cells: Iterable[str]) -> None:
    print("|", " | ".join(cells), "|", flush=True)
