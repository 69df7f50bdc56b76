"""Seeded symbols, and the models that they are drawn from."""

import math

import numpy as np
from timing import Array

COUNT = 10**6
SUPPORT = (-255, 255)
LEAST_SCALE, MOST_SCALE = 0.2, 20


def draw_gaussians(random: np.random.Generator) -> tuple[Array, Array, Array]:
    """Means, scales and symbols."""
    means = random.uniform(-10, 10, COUNT)
    scales = np.exp(random.uniform(np.log(LEAST_SCALE), np.log(MOST_SCALE), COUNT))
    return means, scales, np.rint(random.normal(means, scales)).astype(np.int32)


def draw_rows(random: np.random.Generator, count: int, alphabet: int) -> tuple[Array, Array]:
    """Rows of float32 probabilities, and a symbol from each."""
    weights = np.exp(random.normal(0, 3, (count, alphabet)))
    weights /= weights.sum(axis=1, keepdims=True)
    symbols = (weights.cumsum(axis=1) > random.random((count, 1))).argmax(axis=1)
    return weights.astype(np.float32), symbols.astype(np.int32)


def draw_under_tables(
    random: np.random.Generator, least_scale: float = LEAST_SCALE, most_scale: float = MOST_SCALE
) -> tuple[list[Array], Array, Array, Array]:
    """CDFs, offsets, indexes and symbols. As in a hyperprior, the scale chooses among 64 tables."""
    scales = np.geomspace(least_scale, most_scale, 64)
    reaches = np.ceil(6 * scales).astype(np.int32)
    cdfs = [gaussian_cdf(scale, reach) for scale, reach in zip(scales, reaches, strict=True)]
    indexes = random.integers(len(scales), size=COUNT, dtype=np.int32)
    drawn = np.rint(random.normal(0, scales[indexes]))
    return cdfs, -reaches, indexes, drawn.clip(-reaches[indexes], reaches[indexes]).astype(np.int32)


def gaussian_cdf(scale: float, reach: int) -> Array:
    """Counts out of 2¹⁶ for the integers within `reach` of zero, and then for an escape."""
    edges = [
        math.erf((value + 0.5) / scale / math.sqrt(2)) for value in range(-reach - 1, reach + 1)
    ]
    shares = np.append(np.diff(edges) / 2, 0)
    counts = 1 + (shares * (2**16 - len(shares))).astype(np.int64)
    counts[reach] += 2**16 - counts.sum()
    return np.append(0, np.cumsum(counts))
