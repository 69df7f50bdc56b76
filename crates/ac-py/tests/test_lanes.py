"""A lane code depends on the numbers alone: not on calls, kernels, types or layouts."""

import copy
import itertools
import pickle
import subprocess
import sys
import threading
import tracemalloc
from concurrent.futures import ThreadPoolExecutor

import acz
import numpy as np
import pytest
from lane_cases import (
    BITS,
    CASES,
    CHECKS,
    COUNT,
    KERNELS,
    LONG_ROWS,
    MEANS,
    SCALES,
    SUPPORT,
    TABLES,
    UNIFORM,
    VALUES,
    encode,
    gaussian,
    round_trip,
)
from test_coding import FORMS


def pieces(count, *cuts):
    """Three single symbols, and then slices."""
    return [0, 1, 2, *itertools.starmap(slice, itertools.pairwise([3, *cuts, count]))]


@CHECKS
@pytest.mark.parametrize("name", CASES)
def test_any_pieces_give_the_same_bytes(name, check_every):
    model_at, symbols = CASES[name]
    code = round_trip(model_at(slice(len(symbols))), symbols, check_every=check_every)
    encoder = acz.LaneEncoder(check_every=check_every)
    for at in pieces(len(symbols), 3, 4, 100, 333):
        encoder.encode(model_at(at), symbols[at])
    assert encoder.finish() == code

    decoder = acz.LaneDecoder(bytearray(code + b"what follows"), check_every=check_every)
    for at in pieces(len(symbols), 77, 400):
        decoded = decoder.decode(model_at(at), symbols[at].shape)
        assert np.array_equal(decoded, symbols[at])
        assert type(decoded) is int if isinstance(at, int) else decoded.dtype == np.int32
    assert decoder.finish() == len(code)


@KERNELS
@pytest.mark.parametrize("name", CASES)
def test_every_kernel_gives_the_same_bytes(name, kernel, monkeypatch):
    model_at, symbols = CASES[name]
    model = model_at(slice(len(symbols)))
    code = encode(model, symbols)
    for coder in [acz.LaneEncoder, acz.LaneDecoder]:
        monkeypatch.setattr(coder, "_kernel", kernel)
    assert round_trip(model, symbols.astype(float)) == code


@pytest.mark.parametrize("form", FORMS)
def test_any_dtype_and_layout_gives_the_same_bytes(form):
    symbols = np.arange(70_000).reshape(2, -1) % 5
    entries = 1 + np.arange(350_000).reshape(2, -1, 5) % 7
    tables = acz.Tables(np.cumsum(np.tri(5, 6, 3, dtype=int) + 1, axis=1) - 2)
    for make in [
        lambda form: acz.Gaussian(form(symbols[:1]), form(symbols[:, :1] + 1), support=SUPPORT),
        lambda form: acz.Laplace(form(symbols), form(symbols + 1), support=SUPPORT),
        lambda form: acz.Binomial(form(symbols + 1), 0.3),
        lambda form: acz.Categorical(logits=form(entries[:, :1])),
        lambda form: acz.Mixture(acz.Logistic, form(entries), form(entries[0]), 2, support=SUPPORT),
        lambda form: tables.select(form(symbols)),
    ]:
        code = encode(make(np.asarray), symbols)
        assert round_trip(make(form), form(symbols)) == code


def test_parameters_are_rounded_to_float32():
    for make, symbols in [
        (lambda cast: acz.Gaussian(cast(MEANS[:, 0]), cast(SCALES[:, 0]), support=SUPPORT), VALUES),
        (lambda cast: acz.Bernoulli(cast(UNIFORM[:, 0])), BITS.astype(bool)),
        (lambda cast: acz.Categorical(cast(UNIFORM.astype("f4"))), abs(VALUES)),
        (
            lambda cast: acz.Mixture(acz.Laplace, cast(SCALES), cast(MEANS), 2, support=SUPPORT),
            VALUES,
        ),
    ]:
        assert encode(make(np.float64), symbols) == encode(make(np.float32), symbols)


@CHECKS
@pytest.mark.parametrize("own", [(), (3, 1, 1), (150,), (3, 1, 150), (500, 1)])
def test_broadcasting_does_not_change_the_bytes(own, check_every):
    shape, random = (3, 500, 150), np.random.default_rng(2)
    bits, uniform = random.integers(0, 2, shape), random.uniform(0.1, 1, (*own, 3))
    for make in [
        lambda each: acz.Gaussian(each[..., 0], each[..., 1], support=SUPPORT),
        lambda each: acz.Cauchy(each[..., 0], 1, support=SUPPORT),
        lambda each: acz.Mixture(acz.Gaussian, each, each[..., :1], [1, 2, 3], support=SUPPORT),
        lambda each: acz.Mixture(acz.Cauchy, 1, each, each[..., :1], support=SUPPORT),
        lambda each: acz.Categorical(each**20),
        lambda each: TABLES.select(each[..., 0] > 0.5),
    ]:
        spread = np.broadcast_to(uniform, (*shape, 3)).reshape(-1, 3)
        code = round_trip(make(uniform), bits, check_every=check_every)
        assert encode(make(spread), bits.ravel(), check_every=check_every) == code


def test_broadcasting_long_rows_does_not_change_the_bytes():
    rows, symbols = LONG_ROWS[:3, None], VALUES[:1500].reshape(3, -1) % 300
    spread = np.broadcast_to(rows, (*symbols.shape, 300)).copy()
    assert round_trip(acz.Categorical(rows), symbols) == encode(acz.Categorical(spread), symbols)


@pytest.mark.parametrize("extreme", [5e-324, 1e-300, 1e-40, 1e39, 1e300])
def test_every_number_that_the_single_stream_takes_is_taken(extreme):
    both = np.resize([extreme, 1], 81)
    for model in [
        acz.Gaussian(0, extreme, support=SUPPORT),
        acz.Laplace(-both, both[::-1], support=SUPPORT, escape=True),
        acz.Logistic(extreme, both, support=SUPPORT),
        acz.Mixture(acz.Gaussian, [extreme, 0], [extreme, -extreme], extreme, support=SUPPORT),
    ]:
        assert len(round_trip(model, np.arange(-40, 41))) < 81 * 11
    assert len(round_trip(acz.Bernoulli(min(extreme, 1)), [0, 1])) < 16


@pytest.mark.parametrize("lanes", [1, 2, 16, 128])
def test_each_lane_costs_a_few_bytes(lanes):
    model_at, symbols = CASES["bernoulli"]
    model = model_at(slice(None))
    code = encode(model, symbols, lanes=lanes)
    assert np.array_equal(acz.LaneDecoder(code).decode(model), symbols)
    assert 2 * (lanes - 1) <= len(code) - len(encode(model, symbols, lanes=1)) <= 4 * lanes


def test_no_symbols_take_no_bytes():
    shapes = itertools.product([0, 1], [3, 300])
    unused = [acz.Categorical(np.full(shape, np.nan)) for shape in shapes]
    for model in [*unused, gaussian([]), acz.Binomial([], 0.5)]:
        assert round_trip(model, np.zeros((2, 0))) == acz.LaneEncoder().finish()


@CHECKS
def test_raw_bits_take_a_width_each_or_one_for_all(check_every):
    random = np.random.default_rng(3)
    widths = random.integers(0, 65, (2, COUNT))
    values = random.integers(0, 2**64, widths.shape, np.uint64) >> (64 - widths).astype(np.uint64)
    codes = []
    for calls in [[(values, widths)], zip(values.tolist(), widths.astype(np.uint8), strict=True)]:
        encoder = acz.LaneEncoder(check_every=check_every)
        encoder.encode_bits(2**64 - 1, 64)
        for call in calls:
            encoder.encode_bits(*call)
        encoder.encode(gaussian(), 3)
        encoder.encode_bits(np.int8([[1, 0], [5, 7]]).T, [1, 3])
        codes.append(encoder.finish())
    assert codes[0] == codes[1]
    assert 8 < len(codes[0]) - widths.sum() / 8 < 40

    decoder = acz.LaneDecoder(codes[0], check_every=check_every)
    assert decoder.decode_bits(64) == 2**64 - 1
    assert np.array_equal(decoder.decode_bits(widths), values)
    assert decoder.decode(gaussian()) == 3
    assert decoder.decode_bits([1, 3], (2, 2)).tolist() == [[1, 5], [0, 7]]
    assert decoder.finish() == len(codes[0])


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_copies_go_on_by_themselves(duplicate):
    model, encoder = acz.Laplace(0, 9, support=SUPPORT), acz.LaneEncoder()
    encoder.encode(model, VALUES)
    twin = duplicate(encoder)
    for each, rest in [(encoder, [1, 2]), (twin, [3])]:
        each.encode(model, rest)
        assert each.finish() == each.finish() == encode(model, [*VALUES, *rest])
    assert duplicate(twin).finish() == twin.finish()

    decoder = acz.LaneDecoder(twin.finish())
    decoder.decode(model, COUNT)
    assert [each.decode(model) for each in [duplicate(decoder), decoder]] == [3, 3]
    for coder in [encoder, decoder]:
        with pytest.raises(TypeError, match="pickle the finished code"):
            pickle.dumps(coder)


def test_no_array_is_copied_or_broadcast_whole():
    symbols, ones = np.zeros((2000, 1000), np.float32).T, np.ones((1000, 2000, 2), np.float16)
    tracemalloc.start()
    for model in [
        gaussian(np.zeros(2000), ones[..., 0]),
        acz.Mixture(acz.Gaussian, ones, [0, 1], ones[0], support=SUPPORT),
        acz.Categorical(ones),
    ]:
        encode(model, symbols)
    assert tracemalloc.get_traced_memory()[1] < 8_000_000
    tracemalloc.stop()


LONG_MESSAGE = """
import re, acz, numpy as np
def peak():
    return 1024 * int(re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1])
row = np.random.default_rng(1).integers(2**30, size=1_000_003)
model = acz.Gaussian(0, 2e8, support=(0, 0), escape=True)
encoder, before = acz.LaneEncoder(), peak()
encoder.encode(model, np.broadcast_to(row, (25, len(row))))
code = encoder.finish()
print(len(code), peak() - before)
decoder = acz.LaneDecoder(code)
assert all(np.array_equal(decoder.decode(model, len(row)), row) for _ in range(25))
assert decoder.finish() == len(code)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it reads the peak of memory from /proc")
def test_a_long_code_is_never_in_memory_twice():
    size, memory = map(int, subprocess.check_output([sys.executable, "-c", LONG_MESSAGE]).split())
    assert 90 << 20 < size < memory < size + (64 << 20)


def test_a_long_call_lets_other_threads_run():
    symbols = np.zeros(2**22, np.int32)
    go, seen = threading.Event(), []
    other = threading.Thread(target=lambda: seen.append(go.wait()))
    other.start()
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # The other thread now runs only if this one lets go.
    try:
        go.set()
        for _ in range(100):
            if not seen:
                encode(gaussian(), symbols)
        assert seen == [True]
    finally:
        sys.setswitchinterval(interval)


def test_threads_take_turns_on_one_coder():
    model, encoder = acz.Laplace(0, 9, support=SUPPORT), acz.LaneEncoder()
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(encoder.encode, [model] * 8, [VALUES] * 8))
        decoded = pool.map(acz.LaneDecoder(encoder.finish()).decode, [model] * 8, [COUNT] * 8)
        assert np.array_equal(list(decoded), [VALUES] * 8)
