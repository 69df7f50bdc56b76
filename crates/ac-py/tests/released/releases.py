"""Finds what each release left in the workspace's folder `released`."""

from pathlib import Path

_ROOT = Path(__file__).parents[4] / "released"
RELEASES = [_ROOT / line.split()[0] for line in (_ROOT / "releases.txt").read_text().splitlines()]


def pins(kind, names):
    """The paths of the pins of one kind. Each must have one of `names`, and each name a pin."""
    paths = sorted(path for release in RELEASES for path in (release / "python" / kind).iterdir())
    unmatched = {path.name for path in paths} ^ set(names)
    assert not unmatched, f"{kind} without a pin, or pins without a case: {unmatched}"
    return paths


def label(path):
    return f"{path.parents[2].name}-{path.name}"
