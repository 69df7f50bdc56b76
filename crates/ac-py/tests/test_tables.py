"""Tables from padded counts and from probabilities."""

import pickle
import re

import acz
import lane_cases
import numpy as np
import pytest
from test_cdfs import round_trip
from test_coding import FORMS, encode

RAGGED = [[0, 1, 9, 10], [0, 5, 6], [0, 2, 4, 6, 8]]
LENGTHS, OFFSETS = [4, 3, 5], [-1, 7, 0]
INDEXES, SYMBOLS = np.tile([0, 1, 2], 50), np.tile([0, 7, 2], 50)


def padded(padding):
    return np.array([row + [padding] * (5 - len(row)) for row in RAGGED])


@pytest.mark.parametrize("escape", [False, True])
@pytest.mark.parametrize("padding", [0, -1, 2**40, np.nan])
def test_padding_beyond_the_lengths_is_not_looked_at(padding, escape):
    symbols = SYMBOLS + escape * (np.arange(150) % 7 == 0) * 1000
    plain = acz.Tables(RAGGED, OFFSETS, escape=escape).select(INDEXES)
    tables = acz.Tables(padded(padding), OFFSETS, np.int32(LENGTHS), escape)
    for model in [tables.select(INDEXES), pickle.loads(pickle.dumps(tables)).select(INDEXES)]:
        assert round_trip(model, symbols) == encode(plain, symbols)
        assert lane_cases.round_trip(model, symbols) == lane_cases.encode(plain, symbols)


def test_one_length_serves_all_tables():
    model = acz.Tables(padded(0), lengths=3).select(2)
    assert 12 < len(round_trip(model, [0, 1] * 50)) <= 17
    with pytest.raises(ValueError, match="the symbol 2 is outside"):
        encode(model, 2)


@pytest.mark.parametrize(
    ("lengths", "message"),
    [
        ([4, 3], "lengths has shape (2,), for 3 tables"),
        ([4, 1, 5], "the length of table 1 must be from 2 to 5, not 1"),
        ([4, -1, 5], "the length of table 1 must be from 2 to 5, not -1"),
        ([4, 3, 6], "the length of table 2 must be from 2 to 5, not 6"),
        ([4, 3.5, 5], "at index 1: lengths must fit int32 exactly"),
        ([4, 4, 5], "in table 1, the entry at index 3 must be at least the one before"),
    ],
)
def test_a_bad_length_is_named(lengths, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        acz.Tables(padded(0), lengths=lengths)


@pytest.mark.parametrize("width", [1, 2, 300, 2**16, 2**16 + 1])
def test_tables_from_probabilities_cost_little_more_than_those(width):
    random = np.random.default_rng(width)
    row = random.random(width) ** 4
    symbols = random.choice(width, 20_000, p=row / row.sum())
    tables = acz.Tables.from_probabilities([[0.5, 0.5], row], [0, -5])
    ideal = -np.log2(row[symbols] / row.sum()).sum()
    assert 8 * len(round_trip(tables.select(1), symbols - 5)) <= 1.001 * ideal + 34


def test_a_value_of_probability_zero_can_be_coded():
    tables = acz.Tables.from_probabilities([[0.0, 7.0, 0.0]])
    assert len(round_trip(tables, [0, 1, 2] + [1] * 1000)) <= 12
    with pytest.raises(ValueError, match="the symbol 3 is outside"):
        encode(tables, 3)


@pytest.mark.parametrize(
    ("row", "bits"), [([0.25, 0.25], 2), ([0.5, 0.5], 1), ([3.0, 3.0], 1), ([0.0, 0.0], 24)]
)
def test_the_escape_takes_what_a_row_lacks(row, bits):
    tables = acz.Tables.from_probabilities([row], 4, escape=True)
    assert 8 * len(round_trip(tables, [4, 5] * 500)) == pytest.approx(1000 * bits, rel=1e-3, abs=40)
    outliers = [3, 6, -(2**31), 2**31 - 1, 4]
    assert round_trip(pickle.loads(pickle.dumps(tables)), outliers) == encode(tables, outliers)
    lane_cases.round_trip(tables, outliers)


@pytest.mark.parametrize(
    "forms", [FORMS[:2] + FORMS[4:5], FORMS[3:4], FORMS[5:]], ids=["layouts", "unaligned", "dtypes"]
)
def test_probabilities_may_have_any_dtype_and_layout(forms):
    rows, symbols = np.array([[1.0, 2, 5], [4, 3, 1]]), np.arange(150) % 3
    code = encode(acz.Tables.from_probabilities(rows).select(INDEXES % 2), symbols)
    for form in forms:
        tables = acz.Tables.from_probabilities(form(rows))
        assert encode(tables.select(INDEXES % 2), symbols) == code


@pytest.mark.parametrize("escape", [False, True])
@pytest.mark.parametrize(
    ("row", "message"),
    [
        ([0.5, -0.1], "in row 1, the entry at index 1 must be finite and not negative"),
        ([np.nan, 0.1], "in row 1, the entry at index 0 must be finite and not negative"),
        ([0.1, np.inf], "in row 1, the entry at index 1 must be finite and not negative"),
        ([], "in row 1, a model needs at least one symbol"),
        (0.5, "rows must be a list of tables, each with one axis"),
    ],
)
def test_a_bad_row_of_probabilities_is_named(row, message, escape):
    with pytest.raises(ValueError, match=message):
        acz.Tables.from_probabilities([[0.5, 0.5], row], escape=escape)
