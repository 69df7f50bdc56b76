"""Bad calls say what and where, and change nothing."""

import copy
import re
import signal

import acz
import numpy as np
import pytest

COUNT = 70_000
ZEROS = np.zeros(COUNT, int)


def gaussian(mean=0, scale=1):
    return acz.Gaussian(mean, scale, support=(-9, 9))


def spoiled(value, fill=1.0, shape=COUNT, index=-1):
    array = np.full(shape, fill)
    array[index] = value
    return array


BAD_MODELS = [
    *[
        (gaussian(0, spoiled(scale)), "at index 69999: the scale must be finite and above zero")
        for scale in [np.nan, 0, -1, np.inf]
    ],
    (gaussian(spoiled(np.nan)), "at index 69999: the mean must be finite"),
    (gaussian([0, 0]), "a model of shape (2,) does not fit symbols of shape (70000,)"),
    (gaussian([[0], [0]]), "a model of shape (2, 1) does not fit"),
    (acz.Bernoulli(spoiled(1.5)), "at index 69999: the probability must be from 0 to 1"),
    (acz.Binomial(spoiled(-1), 0.5), "at index 69999: the number of trials must be"),
    (
        acz.Categorical(spoiled(-1, shape=(COUNT, 3), index=(5, 2))),
        "at index 5: the entry at index 2 must be finite and not negative",
    ),
    (acz.Categorical(logits=[-np.inf] * 2), "at index 0: every symbol has zero probability"),
    (acz.Mixture(acz.Laplace, [1, -1], 0, 1, support=(0, 1)), "the entry at index 1 must be"),
    (
        acz.Mixture(acz.Laplace, np.ones(10**6), 0, 1, support=(0, 1)),
        "the number of components must be 1 to 256",
    ),
    (acz.Cdf(np.broadcast_to(np.int8(1), 2**40)), "symbols are more than the limit of 16777216"),
    (acz.CustomCdf(lambda x: np.nan, support=(0, 1)), "at index 0: the result of the CDF must be"),
    (acz.Tables([[0, 1, 2]]).select(spoiled(-1, 0)), "at index 69999: the table index must be"),
    (acz.Adaptive(2, 2).select(spoiled(2, 0)), "at index 69999: the context must be"),
]
BAD_SYMBOLS = [
    (spoiled(10), "at index 69999: the symbol 10 is outside the support (-9, 9); widen"),
    (spoiled(2**32, 0, (2, 3), (1, 0)), "at index (1, 0): the symbol 4294967296 is outside"),
    (spoiled(0.5), "at index 69999: symbols must fit int64 exactly, not 0.5"),
    (spoiled(np.nan), "at index 69999: symbols must fit int64 exactly, not nan"),
    (np.array([0, 2**64 - 1], np.uint64), "at index 1: symbols must fit int64 exactly"),
    ([0, 2**70], "at index 1: symbols must fit int64"),
]


@pytest.mark.parametrize(
    ("model", "symbols", "message"),
    [(model, ZEROS, message) for model, message in BAD_MODELS]
    + [(gaussian(), symbols, message) for symbols, message in BAD_SYMBOLS],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refused_call_leaves_the_encoder_as_it_was(model, symbols, message):
    encoder = acz.Encoder()
    encoder.encode(gaussian(), [1, 2])
    with pytest.raises(ValueError, match=re.escape(message)):
        encoder.encode(model, symbols)
    encoder.encode(gaussian(), 3)
    assert acz.Decoder(encoder.finish()).decode(gaussian(), 3).tolist() == [1, 2, 3]


@pytest.mark.parametrize(
    ("make", "advice"),
    [
        (lambda value: acz.Categorical([[1, 1], [1, value]]), "pass them as logits="),
        (lambda value: acz.Categorical(np.float32([1, value])), "pass them as logits="),
        (lambda value: acz.Mixture(acz.Laplace, [1, value], 0, 1, support=(0, 1)), "their softmax"),
        (lambda value: acz.Bernoulli([0.5, value]), "their sigmoid"),
        (lambda value: acz.Binomial(3, value), "their sigmoid"),
        (lambda value: acz.AdaptiveBit(probability=value), "their sigmoid"),
    ],
)
@pytest.mark.parametrize("value", [-2.5, -np.inf, np.nan])
@pytest.mark.parametrize("is_decoding", [False, True])
def test_only_a_negative_probability_is_taken_for_a_logit(make, advice, value, is_decoding):
    with pytest.raises(ValueError, match="must be") as caught:
        if is_decoding:
            acz.Decoder(bytes(16)).decode(make(value), 2)
        else:
            acz.Encoder().encode(make(value), [0, 0])
    assert str(caught.value).endswith(advice) == (value < 0)


def test_a_refused_call_leaves_the_decoder_as_it_was():
    encoder = acz.Encoder()
    encoder.encode(gaussian(), ZEROS + 2)
    decoder = acz.Decoder(encoder.finish())
    with pytest.raises(ValueError, match="at index 69999: the scale"):
        decoder.decode(gaussian(0, spoiled(0)))
    with pytest.raises(acz.DecodeError, match="ends before"):
        decoder.decode(gaussian(), 2 * COUNT)
    assert np.all(decoder.decode(gaussian(), COUNT) == 2)


def test_a_refused_call_teaches_a_model_nothing():
    model, encoder = acz.Adaptive(3), acz.Encoder()
    encoder.encode(model, [2, 2])
    with pytest.raises(ValueError, match="at index 69999"):
        encoder.encode(model, spoiled(3))
    assert model.counts.tolist() == [[1, 1, 3]]


def test_an_array_that_has_changed_its_shape_is_refused():
    rows = np.ones((0, 2))
    model = acz.Categorical(rows)
    rows.resize(0, refcheck=False)
    for encoder in [acz.Encoder(), acz.LaneEncoder()]:
        with pytest.raises(ValueError, match="changed its shape"):
            encoder.encode(model, [])


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer")
def test_a_signal_handler_sees_the_code_so_far_and_may_stop_a_call():
    model, encoder, seen = acz.Adaptive(2), acz.Encoder(), []
    encoder.encode(model, [1, 1])

    def handler(*_):
        seen.extend([copy.copy(encoder).finish(), model.counts.shape])
        raise KeyboardInterrupt

    old = signal.signal(signal.SIGVTALRM, handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.05)
            encoder.encode(model, np.broadcast_to(0, 2**40))
    finally:
        signal.signal(signal.SIGVTALRM, old)
    assert (seen, model.counts.tolist()) == ([encoder.finish(), (1, 2)], [[1, 3]])


def test_a_copy_of_a_selection_learns_by_itself():
    model = acz.Adaptive(3, 2)
    acz.Encoder().encode(copy.copy(model.select([0, 1])), [2, 2])
    assert model.counts.tolist() == [[1, 1, 1]] * 2


def test_an_exception_in_a_cdf_comes_through():
    with pytest.raises(ZeroDivisionError):
        acz.Encoder().encode(acz.CustomCdf(lambda x: 1 / 0, support=(0, 9)), 1)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: gaussian([0, 0], [1, 1, 1]), ValueError, "shapes (2,) and (3,) do not broadcast"),
        (lambda: gaussian(1j), TypeError, "mean must be real numbers"),
        (lambda: gaussian("1"), TypeError, "mean must be real numbers"),
        (lambda: acz.Gaussian(0, 1, support=(3, 2)), ValueError, "last value of the support"),
        (lambda: acz.Gaussian(0, 1, support=(0, 2**30)), ValueError, "more than the limit"),
        (lambda: acz.Categorical(), TypeError, "either probabilities or logits"),
        (lambda: acz.Tables([[0, 2], [0, 3, 2]]), ValueError, "in table 1, the entry at index 2"),
        (lambda: acz.Tables([[0, 0.5, 1]]), ValueError, "at index 1: table 0 must fit uint32"),
        (lambda: acz.Encoder().encode([1], gaussian()), TypeError, "must be an acz model"),
        (lambda: acz.Encoder().encode_bits(8, 3), ValueError, "value must be from 0 to 7"),
        (lambda: acz.Encoder().report(), ValueError, "report=True"),
        (lambda: acz.Decoder(b""), acz.DecodeError, "ends before"),
    ],
)
def test_bad_arguments_are_named(call, error, message):
    with pytest.raises(error, match=re.escape(message)):
        call()


def test_a_finished_encoder_takes_no_more():
    encoder = acz.Encoder()
    assert encoder.finish() == encoder.finish()
    with pytest.raises(ValueError, match="finished"):
        encoder.encode_bits(1, 1)


@pytest.mark.parametrize(("index", "verified"), [(1234, 1200), (69_999, 69_900)])
def test_drift_is_reported_near_its_place(index, verified):
    encoder = acz.Encoder(check_every=300)
    encoder.encode(gaussian(), ZEROS)
    decoder = acz.Decoder(encoder.finish(), check_every=300)
    with pytest.raises(acz.DriftError, match=f"after the first {verified} symbols") as caught:
        decoder.decode(gaussian(0, spoiled(1.00001, index=index)))
        decoder.finish()
    assert caught.value.verified == verified
