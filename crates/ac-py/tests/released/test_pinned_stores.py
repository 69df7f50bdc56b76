"""The Zarr stores that each release wrote still open, and its stored codecs still read them."""

import json
import pickle

import numcodecs
import numpy as np
import pytest
import zarr
from interface import HAS_ZARR_3
from pinned_stores import ARRAY, CHUNKS, DEFAULTS, FORMATS, OPTIONS
from releases import label, pins

STORES = {f"{name}-{number}": OPTIONS[name] for name in OPTIONS for number in FORMATS}


def open_store(path):
    """The array, and its codec."""
    if path.name.endswith("-3") and not HAS_ZARR_3:
        pytest.skip("format 3 needs Zarr 3")
    stored = zarr.open_array(path, mode="r")
    (codec,) = stored.compressors if HAS_ZARR_3 else [stored.compressor]
    return stored, codec


def assert_has(codec, options):
    assert {name: getattr(codec, name) for name in DEFAULTS} == DEFAULTS | options


@pytest.mark.parametrize("path", pins("stores", STORES), ids=label)
def test_a_store_opens(path):
    stored, codec = open_store(path)
    assert np.array_equal(stored[:], ARRAY)
    assert_has(codec, STORES[path.name])


@pytest.mark.parametrize("path", pins("codecs", STORES), ids=label)
def test_a_pickled_codec_is_that_of_its_store(path):
    _, codec = open_store(path.parents[1] / "stores" / path.name)
    assert pickle.loads(path.read_bytes()) == codec


@pytest.mark.parametrize("path", pins("configurations", OPTIONS), ids=label)
def test_a_configuration_gives_a_codec_that_reads_its_chunk(path):
    codec = numcodecs.get_codec(json.loads(path.read_bytes()))
    assert_has(codec, OPTIONS[path.name])
    chunk = (path.parents[1] / "stores" / f"{path.name}-2" / "0.0").read_bytes()
    assert bytes(codec.decode(chunk)) == ARRAY[: CHUNKS[0]].tobytes()
