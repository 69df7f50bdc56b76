"""A call that is likely a mistake works, and warns at the caller's line."""

import warnings

import acz
import numpy as np
import pytest

pytestmark = pytest.mark.filterwarnings("error")
SUPPORT = (-9, 9)
COIN = acz.Bernoulli(0.5)


def code_of(model, symbols=(1, 0)):
    encoder = acz.Encoder()
    encoder.encode(model, symbols)
    return encoder.finish()


def warned(call, words):
    with pytest.warns(UserWarning, match=words) as caught:
        result = call()
    assert {warning.filename for warning in caught} == {__file__}
    return result


BANKS = [
    lambda rows: acz.Tables([[0, 1, 9], [0, 8, 9]][:rows]),
    lambda rows: acz.Adaptive(2, rows),
    lambda rows: acz.AdaptiveBit(rows),
]


@pytest.mark.parametrize("make", BANKS)
def test_several_distributions_without_select_are_the_first_and_a_warning(make):
    code = warned(lambda: code_of(make(2)), "without select")
    assert code == code_of(make(2).select(0)) == code_of(make(1))
    assert warned(lambda: acz.Decoder(code).decode(make(2), 2), "without select").tolist() == [1, 0]


def test_a_warning_that_is_an_error_changes_nothing():
    model, encoder = acz.Adaptive(2, 2), acz.Encoder()
    with pytest.raises(UserWarning):
        encoder.encode(model, [1] * 99)
    assert (encoder.finish(), model.counts.sum()) == (acz.Encoder().finish(), 4)


class Variable:
    def __init__(self, array):
        self.array = array

    def __array__(self, dtype=None, copy=None):
        return self.array


def bits(value):
    encoder = acz.Encoder()
    encoder.encode_bits(value, 5)
    return encoder.finish()


# Each takes a function that makes its array.
USES = {
    "symbols": lambda of: code_of(COIN, of([1, 0])),
    "one symbol": lambda of: code_of(COIN, of(1)),
    "a list": lambda of: code_of(COIN, [[0, 0], of([1, 0])]),
    "nested": lambda of: code_of(COIN, ([of([1, 0])], [[0, 0]])),
    "__array__": lambda of: code_of(COIN, Variable(of([1, 0]))),
    "mean": lambda of: code_of(acz.Gaussian(of([1.5, 2]), 1, support=SUPPORT)),
    "scale": lambda of: code_of(acz.Cauchy(0, of([1, 2]), support=SUPPORT)),
    "weights": lambda of: code_of(acz.Mixture(acz.Laplace, of([1, 2]), [0, 5], 1, support=SUPPORT)),
    "parameters": lambda of: code_of(acz.CustomCdf(max, of([0.2, 0.4]), support=SUPPORT)),
    "probability": lambda of: code_of(acz.Bernoulli(of([0.1, 0.2]))),
    "trials": lambda of: code_of(acz.Binomial(of([3, 4]), 0.5)),
    "probabilities": lambda of: code_of(acz.Categorical(of([1, 2]))),
    "logits": lambda of: code_of(acz.Categorical(logits=of([1, 2]))),
    "cdfs": lambda of: code_of(acz.Tables(of([[0, 1, 9]]))),
    "offsets": lambda of: code_of(acz.Tables([[0, 1, 9]], of([0]))),
    "indexes": lambda of: code_of(BANKS[0](2).select(of([1, 0]))),
    "contexts": lambda of: code_of(acz.Adaptive(2, 2).select(of([1, 0]))),
    "counts": lambda of: code_of(acz.Adaptive(2, counts=of([9, 1]))),
    "first probability": lambda of: code_of(acz.AdaptiveBit(probability=of([0.1]))),
    "bits": lambda of: bits(of(21)),
    "code": lambda of: acz.Decoder(of([1, 2, 3])).decode_bits(9),
}


def first_masked(values):
    array = np.ma.array(values, mask=False)
    array.mask.flat[0] = True
    return array


@pytest.mark.parametrize("use", USES.values(), ids=USES)
def test_a_mask_warns_only_if_it_hides_something(use):
    plain = use(np.array)
    assert warned(lambda: use(first_masked), "mask is ignored") == plain
    assert use(np.ma.array) == use(lambda values: np.ma.array(values, mask=False)) == plain


def test_the_masked_constant_warns():
    warned(lambda: acz.Gaussian(np.ma.masked, 1, support=SUPPORT), "mask is ignored")
    with warnings.catch_warnings():
        # In a list, NumPy makes it NaN with a warning of its own.
        warnings.simplefilter("ignore")
        with pytest.raises(ValueError, match="at index 1: symbols must fit"):
            code_of(COIN, [1, np.ma.masked])
