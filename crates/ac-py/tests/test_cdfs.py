"""Distributions given by their CDF: as arrays, and as vectorized functions."""

import pickle
import re

import acz
import lane_cases
import numpy as np
import pytest
from test_coding import FORMS, encode

random = np.random.default_rng(1)
COUNTS = random.integers(1, 12, (500, 9))
SUMS = np.pad(COUNTS.cumsum(axis=1), [(0, 0), (1, 0)])
FRACTIONS = SUMS / SUMS[:, -1:]
SYMBOLS = random.integers(0, 9, 500)
IDEAL = -np.log2(COUNTS[np.arange(500), SYMBOLS] / SUMS[:, -1]).sum()


def round_trip(model, symbols, **options):
    """The code of the symbols, which is seen to decode."""
    code = encode(model, symbols, **options)
    decoder = acz.Decoder(code, **options)
    assert np.array_equal(decoder.decode(model, np.shape(symbols)), symbols)
    assert decoder.finish() == len(code)
    return code


@pytest.mark.parametrize("form", FORMS[:5])
@pytest.mark.parametrize("dtype", [*"bBhHiIqQ", ">i2", ">u4"])
def test_counts_give_the_bytes_of_tables(dtype, form):
    code = round_trip(acz.Cdf(form(SUMS.astype(dtype))), SYMBOLS)
    assert code == encode(acz.Tables(SUMS).select(np.arange(500)), SYMBOLS)
    assert IDEAL <= 8 * len(code) <= IDEAL + 34


@pytest.mark.parametrize("form", FORMS[:5])
@pytest.mark.parametrize("dtype", [*"efdg", ">f4"])
def test_equal_floats_give_equal_bytes(dtype, form):
    halves = FRACTIONS.astype("f2")
    code = round_trip(acz.Cdf(form(halves.astype(dtype))), SYMBOLS)
    assert code == encode(acz.Cdf(halves.astype(float)), SYMBOLS)
    assert 8 * len(code) == pytest.approx(IDEAL, abs=36)


@pytest.mark.parametrize("dtype", ["i2", "u2", ">i2"])
def test_sixteen_bits_wrap_around_as_in_torchac(dtype):
    sums = np.rint(FRACTIONS * (2**16 - 9)).astype(int) + np.arange(10)
    wrapped = sums.astype(dtype)
    assert not wrapped[:, -1].any()
    assert round_trip(acz.Cdf(wrapped), SYMBOLS) == encode(acz.Cdf(sums), SYMBOLS)
    assert round_trip(acz.Cdf(np.zeros(2, dtype)), [0] * 99) == acz.Encoder().finish()


@pytest.mark.parametrize("dtype", "fd")
def test_floats_that_fall_a_little_leave_every_symbol_codable(dtype):
    noise = np.random.default_rng(2).uniform(-(2**-11), 2**-11, 301)
    for sums in [np.repeat([0, 0.5, 1], [100, 101, 100]) + noise, 1 - np.arange(301) / 2000]:
        assert len(round_trip(acz.Cdf(sums.astype(dtype)), np.arange(300))) <= 300 * 4


@pytest.mark.parametrize(
    ("given", "meant"), [([0.1, 0.25, 0.5, 0.7], [0, 0.25, 0.5, 1]), ([1, 1, 2, 4], [0, 1, 2, 4])]
)
def test_the_tails_go_to_the_symbols_at_the_ends(given, meant):
    symbols = [0, 1, 2, 2] * 100
    code = round_trip(acz.Cdf(given), symbols)
    assert code == encode(acz.Cdf(meant), symbols)
    assert 75 <= len(code) <= 80


@pytest.mark.parametrize("symbol", [-1, 0, 2, 4, 5])
def test_a_symbol_with_no_count_is_refused_and_never_decoded(symbol):
    model = acz.Cdf([0, 0, 3, 3, 7, 7])
    with pytest.raises(ValueError, match=f"at index 1: the symbol {symbol} is outside"):
        encode(model, [1, symbol])
    noise = np.random.default_rng(3).bytes(400)
    assert set(acz.Decoder(noise).decode(model, 1000).tolist()) == {1, 3}


@pytest.mark.parametrize("coders", [(acz.Encoder, acz.Decoder), (acz.LaneEncoder, acz.LaneDecoder)])
@pytest.mark.parametrize(
    ("row", "message"),
    [
        ([0, 3, 2, 9], "the entry at index 2 must be at least the one before"),
        (np.int16([0, 3, 2, 0]), "the entry at index 2 must be at least the one before"),
        (np.int8([0, -1, 2, 9]), "the entry at index 1 must be from 0 to 2^32 - 1"),
        (np.int32([-1, 1, 2, 9]), "the entry at index 0 must be from 0 to 2^32 - 1"),
        ([0, 1, 2, 2**32], "the entry at index 3 must be from 0 to 2^32 - 1"),
        (np.uint64([0, 1, 2, 2**63]), "the entry at index 3 must be from 0 to 2^32 - 1"),
        ([0, 0, 0, 0], "every symbol has zero probability"),
        ([0, 0.5, 0.49, 1], "the entry at index 2 must be at least the one before"),
        ([0, np.nan, 0.5, 1], "the entry at index 1 must be from 0 to 1"),
        ([0.0, 1, 2, 3], "the entry at index 2 must be from 0 to 1"),
    ],
)
def test_a_bad_row_is_named(row, message, coders):
    rows = np.tile(np.array([0, 1, 1, 1], np.asarray(row).dtype), (2, 3, 1))
    rows[1, 2] = row
    message = re.escape(f"at index (1, 2): {message}")
    with pytest.raises(ValueError, match=message):
        coders[0]().encode(acz.Cdf(rows), np.zeros((2, 3)))
    with pytest.raises(ValueError, match=message):
        coders[1](lane_cases.encode(acz.Cdf(rows[0, 0]), [0] * 6, coders[0])).decode(acz.Cdf(rows))


@pytest.mark.parametrize("sums", [1, [], [0], np.zeros((3, 1))])
def test_a_row_needs_two_sums(sums):
    with pytest.raises(ValueError, match="cdfs need a last axis"):
        acz.Cdf(sums)


@pytest.mark.parametrize("dtype", "hqf")
def test_the_array_is_read_where_it_lies(dtype):
    sums = np.array([0, 0, 1], dtype)
    model = acz.Cdf(sums)
    sums[1] = 1
    assert len(encode(model, [0] * 100)) == 4
    # Spread out, these rows would take terabytes.
    assert acz.Cdf(np.broadcast_to(sums, (2**40, 3))).shape == (2**40,)


@pytest.mark.parametrize("sums", [SUMS, SUMS.astype("i2"), FRACTIONS, FRACTIONS.astype("f2")])
def test_lanes_and_pickles_take_cdfs(sums):
    model = acz.Cdf(sums)
    assert 8 * len(lane_cases.round_trip(model, SYMBOLS)) == pytest.approx(IDEAL, abs=200)
    assert encode(pickle.loads(pickle.dumps(model)), SYMBOLS) == encode(model, SYMBOLS)


# These take only the operations that give scalars and arrays the same results.
def rising(x, mean=0.0, scale=3.0):
    return 0.5 + (x - mean) / (abs(x - mean) + scale) / 2


def falling(x, mean=0.0, scale=3.0):
    return (x * 0.37 + mean) % 1.5 - 0.25


def both(cdf, *parameters, **options):
    return [acz.CustomCdf(cdf, *parameters, vectorized=each, **options) for each in (False, True)]


@pytest.mark.parametrize("cdf", [rising, falling])
@pytest.mark.parametrize("is_shared", [False, True])
@pytest.mark.parametrize("escape", [False, True])
@pytest.mark.parametrize("size", [1, 2, 3, 510, 512, 513, 2**18 + 1, 2**24])
def test_a_vectorized_cdf_gives_the_bytes_of_a_scalar_one(size, escape, is_shared, cdf):
    random, first = np.random.default_rng(size), -(size // 3)
    last = first + size - 1
    symbols = np.r_[first, last, random.integers(first, last + 1, 138)]
    if escape:
        symbols[2:6] = first - 1, last + 1, -(2**31), 2**31 - 1
    means = 0.25 if is_shared else random.normal(symbols, 3)
    scalar, vectorized = both(cdf, means, 2, support=(first, last), escape=escape)
    assert round_trip(vectorized, symbols) == encode(scalar, symbols)


@pytest.mark.parametrize("parameters", [(), (1.5,), (SYMBOLS / 2,), (SYMBOLS / 2, [2])])
def test_vectorizing_changes_neither_reports_nor_checks_lanes_or_pickles(parameters):
    results = []
    for model in both(rising, *parameters, support=(1, 7), escape=True):
        encoder = acz.Encoder(report=True)
        encoder.encode(pickle.loads(pickle.dumps(model)), SYMBOLS)
        checked = round_trip(model, SYMBOLS, check_every=9)
        lanes = lane_cases.round_trip(model, SYMBOLS)
        results.append((encoder.report(), encoder.finish(), checked, lanes))
    assert results[0] == results[1]


@pytest.mark.parametrize(
    ("means", "last", "most"), [(0, 255, 1), (np.zeros(500), 255, 4), (np.zeros(500), 2**16, 504)]
)
def test_a_vectorized_cdf_is_called_seldom_and_with_float64_arrays(means, last, most):
    calls = []

    def cdf(x, mean):
        assert (x.dtype, mean.dtype, x.ndim, x.shape) == (float, float, 1, mean.shape)
        calls.append(x.size)
        return rising(x, mean)

    model = acz.CustomCdf(cdf, means, support=(0, last), vectorized=True)
    code = encode(model, SYMBOLS)
    assert 1 <= len(calls) <= 4
    calls.clear()
    acz.Decoder(code).decode(model, 500)
    assert 1 <= len(calls) <= most


def test_a_vectorized_cdf_is_never_called_without_points():
    # `np.vectorize` refuses empty arrays.
    cdf = np.vectorize(rising)
    with pytest.raises(ValueError, match="the symbol 9 is outside the support"):
        encode(acz.CustomCdf(cdf, support=(0, 3), vectorized=True), 9)
    round_trip(acz.CustomCdf(cdf, support=(0, 0), vectorized=True), 0)


@pytest.mark.parametrize("means", [0, [0, 1]])
@pytest.mark.parametrize(
    ("cdf", "error", "message"),
    [
        (lambda x, mean: 0.5, ValueError, "must return the shape of x"),
        (lambda x, mean: x[1:], ValueError, "must return the shape of x"),
        (lambda x, mean: x[:, None], ValueError, "must return the shape of x"),
        (lambda x, mean: x * np.nan, ValueError, "at index 0: the result of the CDF must be"),
        (lambda x, mean: x * 1j, TypeError, "the result of the CDF must be real numbers"),
        (lambda x, mean: {}["own"], KeyError, "own"),
    ],
)
def test_a_bad_result_changes_nothing(cdf, error, message, means):
    model = acz.CustomCdf(cdf, means, support=(0, 9), vectorized=True)
    encoder, decoder = acz.Encoder(), acz.Decoder(bytes(8))
    with pytest.raises(error, match=message):
        encoder.encode(model, [1, 2])
    with pytest.raises(error, match=message):
        decoder.decode(model, 2)
    assert encoder.checkpoint() == decoder.checkpoint() == acz.Encoder().checkpoint()


def test_a_vectorized_cdf_may_work_in_place():
    def cdf(x, mean):
        x -= mean
        mean[:] = np.nan
        return rising(x)

    scalar = acz.CustomCdf(rising, SYMBOLS / 2, support=(0, 9))
    model = acz.CustomCdf(cdf, SYMBOLS / 2, support=(0, 9), vectorized=True)
    assert round_trip(model, SYMBOLS) == encode(scalar, SYMBOLS)
