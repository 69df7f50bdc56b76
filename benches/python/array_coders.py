"""The coders of arrays. Each codes a list of chunks, and decodes into memory that it has."""

import itertools
import math
from collections.abc import Callable
from typing import Any

import acz
import blosc2
import numpy as np
from pcodec import ChunkConfig, standalone
from timing import Array, Mode

DEFAULT_LEVEL = 3
PCO_DEFAULT_LEVEL = 8
# Each is a trade of size for time, so each has its row.
PCO_LEVELS = [4, PCO_DEFAULT_LEVEL, 12]
SHUFFLE = [blosc2.Filter.SHUFFLE]
BLOSC_MODES = [
    ("shuffle", SHUFFLE, 1),
    ("shuffle", SHUFFLE, 5),
    ("shuffle", SHUFFLE, 9),
    ("bytedelta", [*SHUFFLE, blosc2.Filter.BYTEDELTA], 5),
]
CHUNK_BYTES = 1 << 16
MOST_CHUNKS = 40


def cut(array: Array) -> list[Array]:
    """A seeded sample of the whole chunks in a regular grid, as Zarr's, of near-cubes."""
    shape, wanted = list(array.shape), CHUNK_BYTES // array.itemsize
    while math.prod(shape) > wanted:
        longest = shape.index(max(shape))
        # The last step is a smaller one, which lands on the size.
        shape[longest] = max(shape[longest] // 2, wanted * shape[longest] // math.prod(shape))
    axes = [
        [slice(start, start + length) for start in range(0, whole - length + 1, length)]
        for whole, length in zip(array.shape, shape, strict=True)
    ]
    places = list(itertools.product(*axes))
    chosen = sorted(np.random.default_rng(1).permutation(len(places))[:MOST_CHUNKS])
    return [np.ascontiguousarray(array[places[index]]) for index in chosen]


def modes_for(chunks: list[Array], levels: list[int], has_all_peers: bool) -> list[Mode]:
    modes = [_ours(chunks, level) for level in levels]
    if not has_all_peers:
        return [*modes, _pco(chunks, PCO_DEFAULT_LEVEL)]
    modes += [_pco(chunks, level) for level in PCO_LEVELS]
    return modes + [_blosc(chunks, *mode) for mode in BLOSC_MODES]


def _mode(
    coder: str,
    name: str,
    chunks: list[Array],
    encode: Callable[[Array], Any],
    decode: Callable[[Any, Array], Any],
    view: Callable[[Array], Array] = np.asarray,
) -> Mode:
    """`view` gives a chunk as the coder takes it, off the clock."""
    decoded = np.zeros((len(chunks), *chunks[0].shape), chunks[0].dtype)
    inputs, outputs = list(map(view, chunks)), list(map(view, decoded))
    return Mode(
        coder,
        name,
        lambda: list(map(encode, inputs)),
        lambda codes: list(map(decode, codes, outputs)),
        lambda _: decoded,
    )


def _numbers(chunk: Array) -> Array:
    """Flat, and of a type that the peers know."""
    types = {"b": "u1", "M": "i8", "m": "i8", "c": f"f{chunk.itemsize // 2}"}
    return chunk.ravel().view(types.get(chunk.dtype.kind, chunk.dtype))


def _ours(chunks: list[Array], level: int) -> Mode:
    return _mode(
        "acz",
        f"level {level}",
        chunks,
        lambda chunk: acz.compress(chunk, level),
        lambda code, out: acz.decompress(code, out=out),
    )


def _pco(chunks: list[Array], level: int) -> Mode:
    config = ChunkConfig(compression_level=level, enable_8_bit=True)
    return _mode(
        "pco",
        f"level {level}",
        chunks,
        lambda chunk: standalone.simple_compress(chunk, config),
        standalone.simple_decompress_into,
        _numbers,
    )


def _blosc(chunks: list[Array], name: str, filters: list[blosc2.Filter], level: int) -> Mode:
    size = chunks[0].itemsize
    settings = blosc2.CParams(
        codec=blosc2.Codec.ZSTD,
        clevel=level,
        typesize=size,
        nthreads=1,
        filters=filters,
        filters_meta=[0, size][: len(filters)],
    )
    return _mode(
        "Blosc2",
        f"zstd {level}, {name}",
        chunks,
        lambda chunk: blosc2.compress2(chunk, cparams=settings),
        lambda code, out: blosc2.decompress2(code, dst=out, nthreads=1),
        _numbers,
    )
