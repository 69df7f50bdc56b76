"""The bytes that an object stands for."""

import io
import pickle
import threading

import acz
import numpy as np
import pytest


@pytest.mark.parametrize("shape", [(3, 4), (300, 400), (20, 30, 40)])
@pytest.mark.parametrize("order", "CF")
def test_a_pickled_buffer_loads_equal(shape, order):
    array = np.arange(np.prod(shape), dtype=np.float64).reshape(shape).copy(order)
    sink = io.BytesIO()
    with acz.open(sink, "w") as file:
        pickle.dump((pickle.PickleBuffer(array), array), file, protocol=5)
    memory, loaded = pickle.load(acz.open(io.BytesIO(sink.getvalue())))
    assert memory == array.tobytes(order)
    assert np.array_equal(loaded, array)

    buffers = []
    pickled = pickle.dumps(array, protocol=5, buffer_callback=buffers.append)
    buffers = [acz.decompress(acz.compress(buffer)) for buffer in buffers]
    assert np.array_equal(pickle.loads(pickled, buffers=buffers), array)


def through_a_file(data, **options):
    sink = io.BytesIO()
    with acz.open(sink, "w", **options) as file:
        file.write(data)
    return sink.getvalue()


@pytest.mark.parametrize("compress", [acz.compress, through_a_file])
@pytest.mark.parametrize("view", [np.asarray, lambda array: memoryview(array).toreadonly()])
@pytest.mark.parametrize("threads", [1, 2])
def test_an_array_that_another_thread_changes_still_decodes(compress, view, threads):
    array, stop = np.arange(1 << 21, dtype=np.uint8) % 50, threading.Event()

    def change():
        while not stop.is_set():
            np.add(array, 1, out=array)

    thread = threading.Thread(target=change)
    thread.start()
    try:
        frames = [compress(view(array), threads=threads) for _ in range(40)]
    finally:
        stop.set()
        thread.join()
    assert {len(acz.decompress(frame)) for frame in frames} == {len(array)}


@pytest.mark.parametrize("compress", [acz.compress, through_a_file])
def test_masks_and_objects_do_not_pass_in_silence(compress):
    with pytest.warns(UserWarning, match="mask is ignored") as caught:
        frame = compress(np.ma.array([1, 2], np.uint8, mask=[0, 1]))
    assert caught[0].filename == __file__
    assert acz.decompress(frame) == b"\1\2"
    with pytest.raises(TypeError, match="objects"):
        compress(memoryview(np.array([None])))
