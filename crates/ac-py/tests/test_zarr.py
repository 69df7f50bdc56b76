"""The codecs, under the real Zarr and on Dask's worker processes."""

import acz
import dask.array
import numcodecs
import numpy as np
import pytest
import xarray
import zarr
from dask.distributed import Client, LocalCluster
from numeric_cases import GRID, TIMES

ARRAY = np.random.default_rng(1).normal(size=(400, 500)).astype(np.float16).astype(np.float32)
# Named and not imported, so that the registration is what is tested.
CODECS = {2: {"id": "acz", "stride": 4}, 3: {"name": "acz", "configuration": {"stride": 4}}}
DEFAULTS = {2: {"id": "acz"}, 3: {"name": "acz", "configuration": {}}}
IS_ZARR_2 = zarr.__version__.startswith("2.")
needs_zarr_3 = pytest.mark.skipif(IS_ZARR_2, reason="Python 3.10 has only Zarr 2")
FORMATS = [2, pytest.param(3, marks=needs_zarr_3)]


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client


def create(path, zarr_format, chunks, array=ARRAY, codecs=CODECS, **options):
    layout = {"shape": array.shape, "dtype": array.dtype, "chunks": chunks, **options}
    codec = codecs[zarr_format]
    if IS_ZARR_2:
        return zarr.create(store=str(path), compressor=numcodecs.get_codec(codec), **layout)
    return zarr.create_array(path, zarr_format=zarr_format, compressors=codec, **layout)


@pytest.mark.parametrize("zarr_format", FORMATS)
def test_workers_write_and_read_a_zarr_array(client, tmp_path, zarr_format):
    stored = create(tmp_path, zarr_format, (200, 250))
    dask.array.from_array(ARRAY, chunks=stored.chunks).store(stored, lock=False)
    assert np.array_equal(dask.array.from_zarr(str(tmp_path)).compute(), ARRAY)
    chunk = (tmp_path / ("0.0" if zarr_format == 2 else "c/0/0")).read_bytes()
    assert acz.decompress(chunk) == ARRAY[:200, :250].tobytes()
    assert len(chunk) < 0.5 * ARRAY[:200, :250].nbytes


def chunks_in(folder):
    return [path.read_bytes() for path in sorted(folder.rglob("[0-9]*")) if path.is_file()]


def size_in(folder):
    return sum(map(len, chunks_in(folder)))


@pytest.mark.parametrize("zarr_format", FORMATS)
def test_workers_use_the_shape_of_small_chunks(client, tmp_path, zarr_format):
    stored = create(tmp_path, zarr_format, (128, 128), GRID, DEFAULTS)
    dask.array.from_array(GRID, chunks=stored.chunks).store(stored, lock=False)
    assert np.array_equal(dask.array.from_zarr(str(tmp_path)).compute(), GRID)
    as_bytes = sum(len(acz.compress(acz.decompress(chunk))) for chunk in chunks_in(tmp_path))
    assert 0 < size_in(tmp_path) < min(0.8 * as_bytes, 0.2 * GRID.nbytes)


@pytest.mark.parametrize("zarr_format", FORMATS)
def test_xarray_writes_and_reads_a_dataset_on_workers(client, tmp_path, zarr_format):
    dataset = xarray.Dataset({"height": (("y", "x"), GRID), "seen": ("event", TIMES)})
    if zarr_format == 3:
        codec = {"compressors": [DEFAULTS[3]]}
    else:
        codec = {"compressor" if IS_ZARR_2 else "compressors": numcodecs.get_codec(DEFAULTS[2])}
    encoding = {"height": codec, "seen": codec}
    dataset.chunk(y=128, x=128, event=8192).to_zarr(
        tmp_path, zarr_format=zarr_format, encoding=encoding, consolidated=False
    )
    opened = xarray.open_zarr(tmp_path, consolidated=False)
    assert opened.height.chunks == ((128, 128), (128, 128, 128))
    assert opened.compute().equals(dataset)
    assert 0 < size_in(tmp_path / "height") < 0.2 * GRID.nbytes
    assert 0 < size_in(tmp_path / "seen") < 0.1 * TIMES.nbytes


def test_format_2_in_fortran_order_is_told_its_shape_in_memory(tmp_path):
    stored = create(tmp_path, 2, GRID.shape, GRID, DEFAULTS, order="F")
    stored[:] = GRID
    assert np.array_equal(stored[:], GRID)
    assert chunks_in(tmp_path) == [acz.compress(GRID.T)]


def test_a_chunk_of_far_more_than_its_size_is_refused_before_it_is_decoded(tmp_path):
    stored = create(tmp_path, 2 if IS_ZARR_2 else 3, (5, 5))
    stored[:5, :5] = ARRAY[:5, :5]
    (tmp_path / ("0.0" if IS_ZARR_2 else "c/0/0")).write_bytes(acz.compress(bytes(1 << 20)) * 1024)
    with pytest.raises(acz.DecodeError, match="limit"):
        stored[:5, :5]


def named(name, **configuration):
    return {"name": name, "configuration": configuration}


ACZ, BYTES = named("acz"), named("bytes", endian="little")
NOISE = np.random.default_rng(2).integers(1, 256, 300, np.uint8)
PIPELINES = {
    "checksum": (NOISE, {"compressors": [named("crc32c"), ACZ]}),
    "compressors": (NOISE, {"compressors": [named("gzip", level=1), ACZ, ACZ]}),
    "in a shard": (NOISE, {"chunks": (100,), "shards": (300,), "compressors": ACZ}),
    "round a shard": (
        NOISE,
        {
            "serializer": named("sharding_indexed", chunk_shape=[1], codecs=[BYTES, ACZ]),
            "compressors": ACZ,
        },
    ),
    "wider type": (
        np.tile(NOISE, 10_000).astype(np.uint16),
        {
            "filters": [named("numcodecs.astype", encode_dtype="u8", decode_dtype="u2")],
            "compressors": ACZ,
        },
    ),
    "strings": (np.array(["long" * 5_000_000, ""], object), {"dtype": str, "compressors": ACZ}),
}


@needs_zarr_3
@pytest.mark.filterwarnings("ignore:.*(specification|partial reads)")
@pytest.mark.parametrize(("array", "options"), PIPELINES.values(), ids=PIPELINES)
def test_what_comes_before_the_codec_may_enlarge_a_chunk(array, options):
    layout = {"shape": array.shape, "chunks": array.shape, "dtype": array.dtype}
    stored = zarr.create_array({}, **layout | options)
    stored[:] = array
    assert np.array_equal(stored[:], array)


BIG = named("bytes", endian="big")
STORED_AS = {
    "plain": (GRID, {}, GRID),
    "big-endian in memory": (GRID.astype(">i4"), {"serializer": BYTES}, GRID),
    "big-endian in the store": (GRID, {"serializer": BIG}, GRID.astype(">i4")),
    "transposed": (GRID, {"filters": [named("transpose", order=[1, 0])]}, GRID.T),
    "sharded": (GRID, {"chunks": (64, 96), "shards": GRID.shape}, GRID[:64, :96]),
}


@needs_zarr_3
@pytest.mark.parametrize(("array", "options", "first"), STORED_AS.values(), ids=STORED_AS)
def test_format_3_is_told_the_type_and_shape_as_stored(array, options, first, tmp_path):
    layout = {"shape": array.shape, "chunks": array.shape, "dtype": array.dtype}
    stored = zarr.create_array(tmp_path, compressors=ACZ, **layout | options)
    stored[:] = array
    assert np.array_equal(stored[:], array)
    assert acz.compress(first) in chunks_in(tmp_path)[0]


def test_a_model_travels_to_a_worker(client):
    model, encoder = acz.Laplace([0, 5, -5], 2, support=(-9, 9)), acz.Encoder()
    encoder.encode(model, [1, 4, -9])
    decoded = client.submit(
        lambda code, model: acz.Decoder(code).decode(model), encoder.finish(), model
    )
    assert decoded.result().tolist() == [1, 4, -9]
