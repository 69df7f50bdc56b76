"""The codecs, under the real Zarr and on Dask's worker processes."""

import acz
import dask.array
import numcodecs
import numpy as np
import pytest
import zarr
from dask.distributed import Client, LocalCluster

ARRAY = np.random.default_rng(1).normal(size=(400, 500)).astype(np.float16).astype(np.float32)
# Named and not imported, so that the registration is what is tested.
CODECS = {2: {"id": "acz", "stride": 4}, 3: {"name": "acz", "configuration": {"stride": 4}}}


@pytest.fixture(scope="module")
def client():
    options = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client


def test_the_codec_follows_the_numcodecs_protocol():
    codec = numcodecs.get_codec({"id": "acz", "level": 1})
    assert numcodecs.get_codec(codec.get_config()) == codec
    out = np.empty_like(ARRAY.T)
    codec.decode(codec.encode(ARRAY.T), out)
    assert np.array_equal(out, ARRAY.T)


@pytest.mark.parametrize("zarr_format", CODECS)
def test_workers_write_and_read_a_zarr_array(client, tmp_path, zarr_format):
    stored = zarr.create_array(
        tmp_path,
        shape=ARRAY.shape,
        dtype=ARRAY.dtype,
        chunks=(200, 250),
        zarr_format=zarr_format,
        compressors=CODECS[zarr_format],
    )
    dask.array.from_array(ARRAY, chunks=stored.chunks).store(stored, lock=False)
    assert np.array_equal(dask.array.from_zarr(str(tmp_path)).compute(), ARRAY)
    chunk = (tmp_path / ("0.0" if zarr_format == 2 else "c/0/0")).read_bytes()
    assert acz.decompress(chunk) == ARRAY[:200, :250].tobytes()
    assert len(chunk) < 0.5 * ARRAY[:200, :250].nbytes


def test_a_model_travels_to_a_worker(client):
    model, encoder = acz.Laplace([0, 5, -5], 2, support=(-9, 9)), acz.Encoder()
    encoder.encode(model, [1, 4, -9])
    decoded = client.submit(
        lambda code, model: acz.Decoder(code).decode(model), encoder.finish(), model
    )
    assert decoded.result().tolist() == [1, 4, -9]
