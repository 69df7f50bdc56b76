"""The short cut for one symbol gives the bytes and the errors of a call with arrays."""

import acz
import numpy as np
import pytest
from lane_cases import gaussian
from test_coding import encode

TABLES = acz.Tables([[0, 1, 1, 10], [0, 5, 6]], [0, 1])
ESCAPES = acz.Tables([[0, 1, 9, 10], [0, 5, 5]], escape=True)
SCALARS = [bool, int, float, *(np.dtype(code).type for code in "?bBhHiIlLqQefdg"), np.array]
ODD = [0, 1, 2, -1, 0.5, -0.0, 5e-324, 1e300, np.nan, np.inf, -np.inf, 2**31, 2**32, 2**53 + 1]
SYMBOLS = [*ODD, 9, 10, -(2**31), 2**31 - 1, -(2**31) - 1, 2**63 - 1, np.float32(1.5)]
MODELS = {
    "mean": gaussian,
    "scale": lambda value: acz.Cauchy(0, value, support=(0, 1), escape=True),
    "bernoulli": acz.Bernoulli,
    "tables": TABLES.select,
    "escapes": ESCAPES.select,
    "probabilities": lambda value: acz.Categorical(np.array([0, value, 0.5])),
    "logits": lambda value: acz.Categorical(logits=np.array([value, 1.0])),
}


def outcome(work, *arguments):
    try:
        return work(*arguments)
    except ValueError as error:
        return type(error), str(error).removeprefix("at index 0: ")


@pytest.mark.parametrize("name", MODELS)
def test_a_step_encodes_and_fails_as_an_array_does(name):
    for value in ODD:
        model = outcome(MODELS[name], value)
        if not isinstance(model, acz.Model):
            continue
        stepping, whole = acz.Encoder(), acz.Encoder()
        for symbol in SYMBOLS:
            expected = outcome(whole.encode, model, np.array([symbol]))
            assert outcome(stepping.encode, model, symbol) == expected
            assert stepping.checkpoint() == whole.checkpoint()
        assert stepping.finish() == whole.finish()


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("code", [bytes(8), b"\xff" * 7 + b"\xf0", bytes(range(90, 110))])
def test_a_step_decodes_and_fails_as_an_array_does(name, code):
    for value in ODD:
        model = outcome(MODELS[name], value)
        if not isinstance(model, acz.Model):
            continue
        stepping, whole = acz.Decoder(code), acz.Decoder(code)
        for _ in range(100):
            expected = outcome(lambda it, decoder: decoder.decode(it, 1).item(), model, whole)
            found = outcome(stepping.decode, model)
            assert (type(found), found) == (type(expected), expected)
        assert stepping.checkpoint() == whole.checkpoint()


@pytest.mark.parametrize("scalar", SCALARS)
def test_any_type_of_scalar_gives_the_same_bytes(scalar):
    one, encoder, whole = scalar(1), acz.Encoder(), acz.Encoder()
    for make in [gaussian, MODELS["scale"], acz.Bernoulli, TABLES.select] * 9:
        encoder.encode(make(one), one)
        whole.encode(make([1]), [1])
    assert encoder.finish() == whole.finish()


@pytest.mark.parametrize("dtype", "efd")
@pytest.mark.parametrize("width", [1, 2, 64, 1000, 2**16, 2**16 + 1])
def test_a_row_of_any_length_and_stride_gives_the_same_bytes(width, dtype):
    random = np.random.default_rng(width)
    row, symbols = random.random(width).astype(dtype), [0, width - 1, *random.integers(0, width, 8)]
    for make in [acz.Categorical, lambda row: acz.Categorical(logits=row)]:
        code = encode(make(row), symbols)
        for model in map(make, [row, row[::-1].copy()[::-1], np.repeat(row, 2)[::2]]):
            encoder, decoder = acz.Encoder(), acz.Decoder(code)
            for symbol in symbols:
                encoder.encode(model, symbol)
                assert decoder.decode(model) == symbol
            assert encoder.finish() == code


def test_a_finished_encoder_takes_no_step():
    encoder = acz.Encoder()
    code = encoder.finish()
    with pytest.raises(ValueError, match="the encoder is finished"):
        encoder.encode(gaussian(), 9)
    assert encoder.finish() == code


def test_a_step_under_tables_without_select_warns_once():
    for step in [lambda: encode(TABLES, 0), lambda: acz.Decoder(bytes(8)).decode(TABLES)]:
        with pytest.warns(UserWarning, match="without select") as caught:
            step()
        assert len(caught) == 1
