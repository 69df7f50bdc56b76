"""Every model, on whole arrays and step by step."""

import copy
import math
import pickle
import sys
import threading
import tracemalloc
import zlib

import acz
import numpy as np
import pytest

COUNT = 300
SUPPORT = (-40, 40)
random = np.random.default_rng(1)
MEANS, SCALES = random.normal(0, 9, (COUNT, 3)), random.uniform(0.1, 9, (COUNT, 3))
UNIFORM = random.random((COUNT, 70))
VALUES, INDEXES = random.integers(-40, 41, COUNT), random.integers(0, 2, COUNT)
OUTLIERS = np.concatenate([VALUES[2:] * 3, [-(2**31), 2**31 - 1]])


def ramp(x, mean):
    return (x - mean) / 20 + 0.5


def curve(kind, **options):
    return lambda: lambda at: kind(MEANS[at, 0], SCALES[at, 0], support=SUPPORT, **options)


def selecting(make):
    return lambda: lambda at, owner=make(): owner.select(INDEXES[at])  # noqa: B008


# Each starts a run, which gives the model of the symbols at an index or a slice.
CASES = {
    "gaussian": (curve(acz.Gaussian), VALUES),
    "laplace": (curve(acz.Laplace), VALUES),
    "logistic": (curve(acz.Logistic), VALUES),
    "cauchy": (curve(acz.Cauchy), VALUES),
    "escape": (curve(acz.Gaussian, escape=True), OUTLIERS),
    "mixture": (
        lambda: (
            lambda at: acz.Mixture(
                [acz.Gaussian, acz.Cauchy, acz.Laplace],
                [1, 2, 3],
                MEANS[at],
                SCALES[at],
                support=SUPPORT,
            )
        ),
        VALUES,
    ),
    "custom": (lambda: lambda at: acz.CustomCdf(ramp, MEANS[at, 0], support=SUPPORT), VALUES),
    "bernoulli": (lambda: lambda at: acz.Bernoulli(UNIFORM[at, 0]), INDEXES),
    "binomial": (lambda: lambda at: acz.Binomial(40, UNIFORM[at, 0]), abs(VALUES)),
    "probabilities": (lambda: lambda at: acz.Categorical(UNIFORM[at]), abs(VALUES)),
    "logits": (lambda: lambda at: acz.Categorical(logits=UNIFORM[at].astype("f4")), abs(VALUES)),
    "shared": (lambda: lambda at: acz.Categorical(UNIFORM[0]), abs(VALUES)),
    "tables": (
        selecting(lambda: acz.Tables([[0, 1, 9, 10], [0, 5, 6]], [-1, 7], escape=True)),
        OUTLIERS,
    ),
    "adaptive": (selecting(lambda: acz.Adaptive(41, 2, limit=100)), abs(VALUES)),
    "bits": (selecting(lambda: acz.AdaptiveBit(2)), VALUES > 20),
}


def encode(model, symbols, **options):
    encoder = acz.Encoder(**options)
    encoder.encode(model, symbols)
    return encoder.finish()


@pytest.mark.parametrize("check_every", [None, 7])
@pytest.mark.parametrize("name", CASES)
def test_arrays_and_steps_give_the_same_bytes(name, check_every):
    start, symbols = CASES[name]
    code = encode(start()(slice(None)), symbols, check_every=check_every)
    encoder, model_at = acz.Encoder(check_every=check_every, report=True), start()
    for index, symbol in enumerate(symbols):
        encoder.encode(model_at(index), symbol)
    assert encoder.finish() == code
    assert math.isclose(sum(vars(encoder.report()).values()), 8 * len(code))

    decoder = acz.Decoder(code + b"what follows", check_every=check_every)
    assert np.array_equal(decoder.decode(start()(slice(None)), COUNT), symbols)
    assert decoder.finish() == len(code)
    decoder, model_at = acz.Decoder(bytearray(code), check_every=check_every), start()
    assert [decoder.decode(model_at(index)) for index in range(COUNT)] == symbols.tolist()


@pytest.mark.parametrize("name", CASES)
def test_models_pickle_with_what_they_have_learned(name):
    start, symbols = CASES[name]
    model = start()(slice(None))
    encode(model, symbols)
    twins = [pickle.loads(pickle.dumps(model)), copy.deepcopy(model)]
    assert [encode(twin, symbols) for twin in twins] == [encode(model, symbols)] * 2


def test_the_bytes_are_fixed():
    steps = np.arange(100)
    encoder = acz.Encoder(check_every=50)
    encoder.encode(acz.Gaussian(steps / 7, 0.5 + steps / 3, support=SUPPORT, escape=True), steps)
    encoder.encode(acz.Categorical(logits=steps / 9), steps)
    encoder.encode(acz.Adaptive(100), steps)
    encoder.encode(acz.AdaptiveBit(), steps % 2)
    encoder.encode_bits(5, 3)
    assert zlib.crc32(encoder.finish()) == 1288923201


class Tensor:
    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


def unaligned(array):
    record = np.zeros(array.shape, [("pad", "u1"), ("value", array.dtype)])
    record["value"] = array
    return record["value"]


FORMS = [np.asfortranarray, np.ndarray.tolist, Tensor, unaligned]
FORMS += [lambda array: np.repeat(array[::-1], 2, axis=-1)[::-1, ..., ::2]]
FORMS += [
    lambda array, dtype=dtype: array.astype(dtype) for dtype in [*"bBhHiIqQefdg", ">i2", ">f4"]
]


@pytest.mark.parametrize("form", FORMS)
def test_any_dtype_and_layout_gives_the_same_bytes(form):
    symbols = np.arange(40_000).reshape(2, -1) % 5
    entries = 1 + np.arange(200_000).reshape(2, -1, 5) % 7
    for make in [
        lambda form: acz.Gaussian(form(symbols[:1]), form(symbols[:, :1] + 1), support=SUPPORT),
        lambda form: acz.Categorical(form(entries)),
        lambda form: acz.Categorical(logits=form(entries[:, :1])),
        lambda form: acz.Mixture(acz.Logistic, form(entries), form(entries[0]), 2, support=SUPPORT),
    ]:
        code = encode(make(np.asarray), symbols)
        assert encode(make(form), form(symbols)) == code
        assert np.array_equal(acz.Decoder(code).decode(make(form), symbols.shape), symbols)


def test_no_symbols_take_no_bytes():
    assert encode(acz.Categorical(np.ones((0, 3))), []) == acz.Encoder().finish()
    assert acz.Decoder(acz.Encoder().finish()).decode(acz.Bernoulli(0.5), (0, 2)).shape == (0, 2)


def test_strided_and_broadcast_arrays_are_not_copied():
    symbols, logits = np.zeros((2000, 2000), np.int8).T, np.zeros((50, 2, 50_000), np.float32)
    tracemalloc.start()
    encode(acz.Gaussian(np.zeros(2000, np.float32), 0.1, support=SUPPORT), symbols)
    encode(acz.Categorical(logits=logits[:, -1]), symbols[0, :50])
    assert tracemalloc.get_traced_memory()[1] < 2_000_000
    tracemalloc.stop()


def test_a_long_call_lets_other_threads_run():
    model, symbols = acz.Binomial(10**6, 0.5), np.full(30_000, 500_000)
    go, seen = threading.Event(), []
    other = threading.Thread(target=lambda: seen.append(go.wait()))
    other.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # The other thread now runs only if this one lets go.
    try:
        go.set()
        encode(model, symbols)
        assert seen == [True]
    finally:
        sys.setswitchinterval(interval)


def test_the_size_is_near_the_model_cost():
    scales = np.geomspace(0.2, 20, 100_000)
    symbols = np.rint(np.random.default_rng(2).normal(0, scales))
    encoder = acz.Encoder(report=True)
    encoder.encode(acz.Gaussian(0, scales, support=(-200, 200)), symbols)
    below = np.vectorize(lambda z: math.erfc(-z / math.sqrt(2)) / 2)
    ideal = -np.log2(below((symbols + 0.5) / scales) - below((symbols - 0.5) / scales)).sum()
    assert math.isclose(encoder.report().model, ideal)
    assert 8 * len(encoder.finish()) < 1.0002 * ideal + 64
