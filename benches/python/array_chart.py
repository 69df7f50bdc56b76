"""A chart of ratio against speed, for encoding and for decoding."""

from pathlib import Path

import matplotlib
from array_results import OURS, PCO, Figures, Key, Result, means
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Annotation
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from matplotlib.transforms import Bbox

# The colours are Okabe and Ito's, which the colour-blind can tell apart.
STYLES = {"acz": ("#d55e00", "o"), "pco": ("#0072b2", "s"), "Blosc2": ("#009e73", "^")}
SETTINGS = {
    "axes.spines.right": False,
    "axes.spines.top": False,
    "font.family": "sans-serif",
    "font.sans-serif": ["DejaVu Sans", "Verdana"],
    "font.size": 9,
    # Text stays text, and the same figures give the same file.
    "svg.fonttype": "none",
    "svg.hashsalt": "acz",
}
# Where a label may stand, best first: its offset in points, and its alignment.
PLACES = [
    ((7, 0), "left", "center"),
    ((-7, 0), "right", "center"),
    ((0, 7), "center", "bottom"),
    ((0, -7), "center", "top"),
    ((5, 5), "left", "bottom"),
    ((-5, -5), "right", "top"),
]


def draw(results: list[Result], subject: str, path: Path) -> None:
    points = {key: means(results, key) for key in results[0].figures}
    with matplotlib.rc_context(SETTINGS):
        figure = Figure(figsize=(9, 4), layout="constrained")
        panels = dict(
            zip(["encoding", "decoding"], figure.subplots(1, 2, sharey=True), strict=True)
        )
        for speed, axes in panels.items():
            _plot(axes, points, speed)
        panels["encoding"].set_ylabel("compression ratio")
        handles, names = panels["encoding"].get_legend_handles_labels()
        figure.legend(handles, names, loc="outside upper right", ncols=len(names), frameon=False)
        title = f"{subject}: geometric means over {len(results)} arrays, on one thread"
        figure.suptitle(title, x=0.01, horizontalalignment="left", fontsize=10)
        figure.draw_without_rendering()
        figure.set_layout_engine("none")
        for speed, axes in panels.items():
            _label(axes, points, speed)
        figure.savefig(path, metadata={"Date": None} if path.suffix == ".svg" else None)


def _plot(axes: Axes, points: dict[Key, Figures], speed: str) -> None:
    for coder, (colour, marker) in STYLES.items():
        if own := [figures for key, figures in points.items() if key[0] == coder]:
            speeds = [getattr(figures, speed) for figures in own]
            axes.plot(speeds, [figures.ratio for figures in own], marker, color=colour, label=coder)
    axes.set(xscale="log", xlabel=f"{speed} speed, MB/s")
    axes.margins(0.18, 0.12)
    low, high = axes.get_xlim()
    steps = [1] if high > 300 * low else [1, 2, 5] if high > 10 * low else [1, 1.5, 2, 3, 5, 7]
    axes.xaxis.set_major_locator(LogLocator(subs=steps))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.grid(color="0.92")
    axes.set_axisbelow(True)


def _label(axes: Axes, points: dict[Key, Figures], speed: str) -> None:
    """Puts each label in the first place where it covers nothing, or else least."""
    spots = {key: (getattr(figures, speed), figures.ratio) for key, figures in points.items()}
    taken = [Bbox([spot, spot]).padded(5) for spot in axes.transData.transform([*spots.values()])]

    def faults(label: Annotation) -> int:
        box = label.get_window_extent()
        return box.count_overlaps(taken) + (box.x0 < axes.bbox.x0 or box.x1 > axes.bbox.x1)

    for key, spot in spots.items():
        candidates = [
            axes.annotate(
                key[1],
                spot,
                offset,
                textcoords="offset points",
                horizontalalignment=horizontal,
                verticalalignment=vertical,
                color=STYLES[key[0]][0],
                fontsize=8,
                fontweight="bold" if key in (OURS, PCO) else "normal",
            )
            for offset, horizontal, vertical in PLACES
        ]
        best, *others = sorted(candidates, key=faults)
        taken.append(best.get_window_extent())
        for other in others:
            other.remove()
