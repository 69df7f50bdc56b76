"""However an array lies in memory, its values alone decide the bytes."""

import acz
import lane_cases
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lane_cases import gaussian
from test_batches import encode_batch
from test_cdfs import rising, round_trip
from test_coding import encode, unaligned

EXAMPLES = settings(max_examples=40, deadline=None, derandomize=True, database=None)
INTEGERS, FLOATS = [*"bBhHiIqQ", ">i4"], [*"efd", ">f8"]
SHAPES = st.lists(st.sampled_from([1, 2, 3, 5, 17]), max_size=4).filter(
    lambda it: np.prod(it) < 5000
)
SHAPES |= st.sampled_from([[4097], [3, 1500], [1500, 3], [2, 4099], [0, 3], [2] * 7])


def laid_out(random, values, dtype):
    """The values, with their axes in any order, with gaps, backwards and maybe unaligned."""
    order, steps = random.permutation(values.ndim), random.choice([1, 1, -1, 2, -3], values.ndim)
    room = np.zeros([values.shape[axis] * abs(steps[axis]) for axis in order], dtype)
    room = unaligned(room) if random.random() < 0.2 else room
    view = room.transpose(np.argsort(order))[(*(slice(None, None, it) for it in steps), ...)]
    view[...] = values
    return view


def parameter(random, shape, row, dtypes):
    """An array that broadcasts to `shape`, and its contiguous copy of that shape."""
    own = [length if random.random() < 0.6 else 1 for length in shape]
    own = own[random.integers(len(own) + 1) :] if random.random() < 0.3 else own
    values = random.integers(1, 4, (*own, *row))
    values = values.cumsum(axis=-1) if row else values
    view = laid_out(random, values, dtypes[random.integers(len(dtypes))])
    spread = np.broadcast_to(view, (*shape, *row))
    return spread if random.random() < 0.3 else view, spread.copy(order="C")


ANY = INTEGERS + FLOATS
TABLES = acz.Tables([[0, n, 9] for n in range(1, 5)])
# How to make each, and the last axis and the types of each parameter.
MODELS = {
    "curve": (gaussian, [((), ANY)] * 2),
    "binomial": (lambda trials: acz.Binomial(trials, 0.3), [((), ANY)]),
    "tables": (TABLES.select, [((), ANY)]),
    "probabilities": (acz.Categorical, [((3,), ANY)]),
    "logits": (lambda rows: acz.Categorical(logits=rows), [((17,), ANY)]),
    "cdf": (acz.Cdf, [((4,), INTEGERS)]),
    "mixture": (
        lambda *arrays: acz.Mixture(acz.Logistic, *arrays, support=(0, 3)),
        [((2,), ANY), ((2,), ANY), ((1,), ANY)],
    ),
    "custom": (
        lambda *arrays: acz.CustomCdf(rising, *arrays, support=(0, 3), vectorized=True),
        [((), ANY)] * 2,
    ),
}


@pytest.mark.parametrize("name", MODELS)
@EXAMPLES
@given(SHAPES, st.integers(0, 2**32))
def test_any_view_gives_the_bytes_of_a_contiguous_copy(name, shape, seed):
    random, (make, needs) = np.random.default_rng(seed), MODELS[name]
    views, copies = zip(*(parameter(random, shape, *each) for each in needs), strict=True)
    symbols = random.integers(0, 2, shape)
    given = laid_out(random, symbols, random.choice([*ANY, "?"]))
    assert round_trip(make(*views), given) == encode(make(*copies), symbols)
    assert lane_cases.round_trip(make(*views), given) == lane_cases.encode(make(*copies), symbols)
    if shape:
        assert encode_batch(make(*views), given) == encode_batch(make(*copies), symbols)


@pytest.mark.parametrize("name", [*MODELS, "bit"])
@pytest.mark.parametrize("dtype", ["i4", "f4", "f8"])
@pytest.mark.parametrize("cut", [np.s_[0, :0], np.s_[:0], np.s_[:, :0], np.s_[:0, :0]])
def test_an_empty_slice_codes_nothing(name, dtype, cut):
    # Unlike a new empty array, a slice keeps its strides.
    make, needs = MODELS.get(name, (acz.Bernoulli, [((), ANY)]))
    model = make(*(np.ones((4, 5, *row), dtype)[cut] for row, _ in needs))
    symbols = np.zeros((4, 5), dtype)[cut]
    assert round_trip(model, symbols) == acz.Encoder().finish()
    assert lane_cases.round_trip(model, symbols) == acz.LaneEncoder().finish()


@pytest.mark.parametrize("coder", [acz.Encoder, acz.LaneEncoder])
def test_any_true_byte_counts_as_one(coder):
    # Such are the arrays of Pillow's black and white images.
    bits, model = np.uint8([255, 0, 255]).view(bool), acz.Bernoulli(0.3)
    assert lane_cases.encode(model, bits, coder) == lane_cases.encode(model, [1, 0, 1], coder)
    codes = [lane_cases.encode(gaussian(it), [0] * 3, coder) for it in (bits, [1, 0, 1])]
    assert codes[0] == codes[1]


def spread_out(rows, shape):
    return np.broadcast_to(rows, (*shape, rows.shape[-1])).copy()


@pytest.mark.parametrize("dtype", "fd")
@pytest.mark.parametrize("width", [1, 2, 70])
@pytest.mark.parametrize("shape", [(2, 3, 4), (7, 8, 9), (3, 5, 300), (300, 5, 3)])
def test_rows_shared_along_any_axes_give_the_bytes_of_a_row_for_each_symbol(shape, width, dtype):
    random = np.random.default_rng(1)
    symbols = random.integers(0, width, shape)
    for is_own in np.ndindex(2, 2, 2):
        rows = random.normal(0, 9, (*np.where(is_own, shape, 1), width)).astype(dtype)
        code = round_trip(acz.Categorical(logits=rows), symbols)
        assert code == encode(acz.Categorical(logits=spread_out(rows, shape)), symbols)


@pytest.mark.parametrize(
    ("own", "shape", "width"),
    [
        ((5000, 1), (5000, 9), 3),
        ((5000,), (9, 5000), 3),
        ((70, 1), (2, 70, 8), 60_000),
        ((70,), (8, 70), 60_000),
    ],
)
def test_more_rows_than_there_is_room_for_tables_give_the_same_bytes(own, shape, width):
    random = np.random.default_rng(2)
    rows, symbols = random.random((*own, width), "f4"), random.integers(0, width, shape)
    # An encoder with a report makes no tables.
    code = encode(acz.Categorical(rows), symbols, report=True)
    assert round_trip(acz.Categorical(rows), symbols) == code
    assert 8 * len(code) == pytest.approx(symbols.size * (np.log2(width) + 0.4), rel=0.2)


@pytest.mark.parametrize("coder", [acz.Encoder, acz.LaneEncoder])
@pytest.mark.parametrize(("own", "index"), [((3, 1), "2, 0"), ((1, 3), "0, 2")])
def test_a_bad_shared_row_is_named_at_its_first_use(own, index, coder):
    rows = np.array([[1, 1], [1, 1], [1, np.nan]]).reshape(*own, 2)
    shape = [500 if length == 1 else length for length in own]
    with pytest.raises(ValueError, match=rf"at index \({index}\): the entry at index 1 must be"):
        coder().encode(acz.Categorical(rows), np.zeros(shape))


@pytest.mark.parametrize(("bad", "index"), [((0, 1), r"\(0, 1\)"), ((9, 0), r"\(0, 2\)")])
def test_of_a_bad_symbol_and_a_bad_shared_row_the_first_is_named(bad, index):
    symbols = np.zeros((500, 3))
    symbols[bad] = 2
    with pytest.raises(ValueError, match=index):
        encode(acz.Categorical([[1, 1], [1, 1], [1, np.nan]]), symbols)


def test_overlapping_rows_are_told_apart():
    rows = np.lib.stride_tricks.sliding_window_view(np.arange(1.0, 40), 4)[:, None]
    symbols = np.arange(36 * 20).reshape(36, 20) % 4
    code = encode(acz.Categorical(spread_out(rows, symbols.shape)), symbols)
    assert round_trip(acz.Categorical(rows), symbols) == code
