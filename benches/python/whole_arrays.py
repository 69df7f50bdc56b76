"""One call for all symbols, under a distribution for each, or under a few that they share."""

import acz
import constriction_peer
import numpy as np
import torch_peers
from comparison import compare, heading, ours
from workloads import COUNT, SUPPORT, draw_gaussians, draw_rows, draw_under_tables


def gaussians(random: np.random.Generator) -> None:
    means, scales, symbols = draw_gaussians(random)
    own = ours(lambda: acz.Gaussian(means, scales, support=SUPPORT), symbols)
    peers = constriction_peer.gaussian(means, scales, SUPPORT, symbols)
    compare("a million Gaussians", symbols, own, peers)


def tables(random: np.random.Generator) -> None:
    task = cdfs, offsets, indexes, symbols = draw_under_tables(random)
    lengths = list(map(len, cdfs))
    padded = np.array([np.pad(cdf, (0, max(lengths) - len(cdf))) for cdf in cdfs], np.int32)
    own = ours(lambda: acz.Tables(padded, offsets, lengths, escape=True).select(indexes), symbols)
    peers = constriction_peer.tables(*task) + torch_peers.compressai(*task)
    compare("a million under 64 padded tables", symbols, own, peers)


def categoricals(random: np.random.Generator, count: int, alphabet: int) -> None:
    rows, symbols = draw_rows(random, count, alphabet)
    own = ours(lambda: acz.Categorical(rows), symbols)
    peers = constriction_peer.categorical(rows, symbols)
    compare(f"{count:,} rows of {alphabet:,}", symbols, own, peers)


def channels(random: np.random.Generator, count: int, alphabet: int, *, are_last: bool) -> None:
    rows, _ = draw_rows(random, count, alphabet)
    cumulative = rows.astype(float).cumsum(axis=1)
    drawn = [each.searchsorted(random.random(COUNT // count) * each[-1]) for each in cumulative]
    planes = np.array(drawn, np.int32)
    symbols = np.ascontiguousarray(planes.T) if are_last else planes
    own = ours(lambda: acz.Categorical(rows if are_last else rows[:, None]), symbols)
    peers = constriction_peer.channels(rows, symbols, are_last=are_last)
    order = "" if count == 1 else ", channels last" if are_last else ", channels first"
    shared = "one row" if count == 1 else f"{count} rows"
    compare(f"a million under {shared} of {alphabet:,}{order}", symbols, own, peers)


def cdfs(random: np.random.Generator, count: int, alphabet: int) -> None:
    rows, symbols = draw_rows(random, count, alphabet)
    floats = np.pad(rows.cumsum(axis=1), [(0, 0), (1, 0)]).clip(max=1)
    floats[:, -1] = 1
    counts = np.rint(floats * (2**16 - alphabet)).astype(int) + np.arange(alphabet + 1)
    for name, sums in [("int16", counts.astype(np.int16)), ("f32", floats)]:
        own = ours(lambda sums=sums: acz.Cdf(sums), symbols)
        peers = torch_peers.torchac(sums, symbols)
        compare(f"{count:,} CDFs of {alphabet}, {name}", symbols, own, peers)


def main() -> None:
    heading()
    gaussians(np.random.default_rng(1))
    tables(np.random.default_rng(2))
    categoricals(np.random.default_rng(3), 100_000, 256)
    categoricals(np.random.default_rng(4), 500, 50_257)
    for alphabet in [256, 50_257]:
        channels(np.random.default_rng(5), 1, alphabet, are_last=False)
    for count, alphabet in [(3, 256), (192, 64)]:
        for are_last in [False, True]:
            channels(np.random.default_rng(6), count, alphabet, are_last=are_last)
    if "torchac" not in torch_peers.missing():
        for alphabet in [32, 256]:
            cdfs(np.random.default_rng(7), 100_000, alphabet)
