"""Bad calls and bad codes say what and where, and leave a lane coder as it was."""

import contextlib
import re
import signal

import acz
import numpy as np
import pytest
from lane_cases import CASES, CHECKS, encode, gaussian, ramp
from test_errors import BAD_MODELS, BAD_SYMBOLS, COUNT, ZEROS, spoiled

ROWS = (COUNT, 2)
# The single stream's, but for those of mixtures and adaptive models.
MODELS = [
    *[
        (model, message)
        for model, message in BAD_MODELS
        if not isinstance(model, acz.Mixture) and "context" not in message
    ],
    (gaussian(0, spoiled(-1e-300)), "at index 69999: the scale must be"),
    (gaussian(0, spoiled(0).astype("f4")), "at index 69999: the scale must be"),
    (gaussian(spoiled(-np.inf)), "at index 69999: the mean must be finite"),
    *[
        (acz.Bernoulli(spoiled(probability)), "69999: the probability must be from 0 to 1; if")
        for probability in [1 + 1e-15, -1e-300]
    ],
    (
        acz.Mixture(acz.Laplace, spoiled([1, -1e-300], shape=ROWS), 0, 1, support=(0, 1)),
        "at index 69999: the weights must be finite, not negative, and not all zero; if the",
    ),
    (acz.Mixture(acz.Laplace, spoiled(0, shape=ROWS), 0, 1, support=(0, 1)), "69999: the weights"),
    (acz.Mixture(acz.Cauchy, 1, 0, spoiled(0, shape=ROWS), support=(0, 1)), "69999: the scale"),
    (acz.Categorical(spoiled(-1, shape=ROWS)), "69999: the entry at index 0 must be finite and"),
    (acz.Categorical([1, -1]), "pass them as logits="),
    (acz.Tables([[0, 1, 2]]).select(spoiled(2**32, 0)), "at index 69999: the table index must"),
]
SYMBOLS = [
    *BAD_SYMBOLS,
    (spoiled(2**32 + 1, 0), "at index 69999: the symbol 4294967297 is outside"),
    (spoiled(2.0**31).astype("f4"), "at index 69999: the symbol 2147483648 is outside"),
    (spoiled(-10, 0, (3, COUNT), (2, 66_000)).T, "at index (66000, 2): the symbol -10 is outside"),
]


@CHECKS
@pytest.mark.parametrize(
    ("model", "symbols", "message"),
    [(model, ZEROS, message) for model, message in MODELS]
    + [(gaussian(), symbols, message) for symbols, message in SYMBOLS]
    + [
        (acz.Categorical([1, 1]), spoiled(2), "at index 69999: the symbol 2 is outside those"),
        (acz.Categorical(np.ones(300)), spoiled(300), "at index 69999: the symbol 300 is outside"),
        *[
            (
                acz.Categorical(spoiled(-1, shape=(3, 1, size), index=(2, 0, 7))),
                np.zeros((3, 500)),
                "at index (2, 0): the entry at index 7 must be finite and",
            )
            for size in [9, 300]
        ],
        (acz.Binomial(1, 0.5), spoiled(2**32), "at index 69999: the symbol 4294967296 is outside"),
        (acz.Tables([[0, 1, 1]], escape=True), [0, 1], "at index 1: the symbol 1 is outside"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refused_call_leaves_the_encoder_as_it_was(model, symbols, message, check_every):
    encoder = acz.LaneEncoder(check_every=check_every)
    encoder.encode(gaussian(), [1, 2])
    with pytest.raises(ValueError, match=re.escape(message)):
        encoder.encode(model, symbols)
    encoder.encode(gaussian(), 3)
    assert encoder.finish() == encode(gaussian(), [1, 2, 3], check_every=check_every)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda ones: gaussian(0, ones), "the scale"),
        (lambda ones: acz.Cauchy(0, ones, support=(0, 9)), "the scale"),
        (
            lambda ones: acz.Mixture(acz.Laplace, ones[..., None], 0, 1, support=(0, 9)),
            "the weights",
        ),
        (lambda ones: acz.Bernoulli(ones / 2), "the probability"),
        (lambda ones: acz.Categorical(np.stack([ones, ones], -1)), "the entry at index 0"),
        (lambda ones: acz.Tables([[0, 1], [0, 1, 2]]).select(ones), "the table index"),
    ],
)
def test_a_refused_call_leaves_the_decoder_as_it_was(make, cause):
    shape = (2, COUNT)
    model, symbols = make(np.ones(shape)), np.random.default_rng(1).integers(0, 2, shape)
    decoder = acz.LaneDecoder(encode(model, symbols))
    with pytest.raises(ValueError, match=re.escape(f"at index (1, 69000): {cause} must be")):
        decoder.decode(make(spoiled(-1, shape=shape, index=(1, 69_000))))
    with pytest.raises(acz.DecodeError, match="ends before"):
        decoder.decode(model, (2, *shape))
    assert np.array_equal(decoder.decode(model), symbols)


@pytest.mark.parametrize(
    "model",
    [
        acz.Adaptive(2),
        acz.AdaptiveBit(2).select(1),
        acz.Categorical(np.ones(4097)),
        acz.Binomial([1, 256], 0.5),
        acz.Cauchy(0, 1, support=(0, 256)),
        acz.CustomCdf(ramp, 0, support=(0, 256), escape=True),
        acz.Mixture([acz.Cauchy, acz.Gaussian], [1, 1], 0, 1, support=(0, 256)),
        acz.Tables([np.arange(2**16 + 2)]),
        acz.Cdf([0, 1, 2**20]),
    ],
    ids=repr,
)
def test_a_model_that_lanes_cannot_take_is_sent_to_the_single_stream(model):
    with pytest.raises(ValueError, match=r"use acz\.Encoder"):
        encode(model, [0, 1])
    with pytest.raises(ValueError, match=r"use acz\.Encoder"):
        acz.LaneDecoder(encode(gaussian(), [0, 1])).decode(model, 2)
    assert encode(model, [0, 1], acz.Encoder)


def test_many_long_rows_are_sent_to_the_single_stream():
    assert len(encode(acz.Categorical(np.ones((128, 4096))), np.zeros(128))) <= 128 * 12 / 8 + 12
    with pytest.raises(ValueError, match=r"at most 256 values, not 4096: use acz\.Encoder"):
        encode(acz.Categorical(np.ones((129, 4096))), np.zeros(129))


@pytest.mark.parametrize(
    ("value", "count", "error", "message"),
    [
        (8, 3, ValueError, "value must be from 0 to 7, not 8"),
        (spoiled(8, 0), 3, ValueError, "at index 69999: value must be from 0 to 7, not 8"),
        ([[1, 1], [2, 2]], [2, 1], ValueError, "at index (1, 1): value must be from 0 to 1, not 2"),
        ([0, -1], 64, ValueError, "at index 1: value must be from 0 to"),
        ([0, 2**64], 64, ValueError, "value must be from 0 to 18446744073709551615"),
        ([0, 0], [1, 65], ValueError, "at index 1: count must be from 0 to 64, not 65"),
        (0, [1, 1], ValueError, "a count of shape (2,) does not fit values of shape ()"),
        (0.5, 1, TypeError, "value must be an integer"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_bits_are_named_and_not_written(value, count, error, message):
    encoder = acz.LaneEncoder()
    with pytest.raises(error, match=re.escape(message)):
        encoder.encode_bits(value, count)
    assert encoder.finish() == acz.LaneEncoder().finish()


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (lambda: acz.LaneEncoder(3), ValueError, "a power of two, at most 128"),
        (lambda: acz.LaneEncoder(2.0), TypeError, "lanes must be an integer"),
        (lambda: acz.LaneEncoder().encode([1], gaussian()), TypeError, "must be an acz model"),
        (lambda: acz.LaneEncoder().encode(gaussian(), 1j), TypeError, "must be real numbers"),
        (lambda: acz.LaneEncoder().report(), ValueError, "Encoder(report=True)"),
        (lambda: acz.LaneDecoder(b""), acz.DecodeError, "ends before"),
    ],
)
def test_bad_arguments_are_named(call, error, message):
    with pytest.raises(error, match=re.escape(message)):
        call()


def test_a_finished_encoder_takes_no_more():
    encoder = acz.LaneEncoder()
    encoder.finish()
    for call in [lambda: encoder.encode_bits(1, 1), lambda: encoder.encode(gaussian(), [])]:
        with pytest.raises(ValueError, match="finished"):
            call()


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="it needs a timer")
def test_ctrl_c_leaves_the_encoder_as_it_was():
    encoder, endless = acz.LaneEncoder(), np.broadcast_to(0, 2**40)
    encoder.encode(gaussian(), [1, 2])
    handler = signal.signal(signal.SIGVTALRM, signal.default_int_handler)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_VIRTUAL, 0.1)
            encoder.encode(gaussian(), endless)
    finally:
        signal.signal(signal.SIGVTALRM, handler)
    assert encoder.finish() == encode(gaussian(), [1, 2])


def test_an_exception_in_a_cdf_comes_through():
    encoder = acz.LaneEncoder()
    with pytest.raises(ZeroDivisionError):
        encoder.encode(acz.CustomCdf(lambda x, y: 1 / y, [1, 0], support=(0, 9)), [1, 1])
    with pytest.raises(RuntimeError, match="in the middle of another call"):
        encoder.encode(acz.CustomCdf(lambda x: encoder.encode_bits(1, 1), support=(0, 9)), 1)
    assert encoder.finish() == acz.LaneEncoder().finish()


@pytest.mark.parametrize(("index", "verified"), [(1234, 1200), (69_999, 69_900)])
def test_drift_is_reported_near_its_place(index, verified):
    decoder = acz.LaneDecoder(encode(gaussian(), ZEROS, check_every=300), check_every=300)
    with pytest.raises(acz.DriftError, match=f"after the first {verified} symbols") as caught:
        decoder.decode(gaussian(0, spoiled(1.01, index=index)))
        decoder.finish()
    assert caught.value.verified == verified


@pytest.mark.parametrize("name", CASES)
def test_a_cut_or_damaged_code_raises_decode_error(name):
    model_at, symbols = CASES[name]
    model, symbols = model_at(slice(100)), symbols[:100]

    def decode(code, **options):
        decoder = acz.LaneDecoder(code, **options)
        return decoder.decode(model, 100), decoder.finish()

    plain, checked = encode(model, symbols, lanes=16), encode(model, symbols, check_every=30)
    for place in range(len(plain)):
        with pytest.raises(acz.DecodeError):
            decode(plain[:place])
        with contextlib.suppress(acz.DecodeError):
            decode(plain[:place] + bytes([plain[place] ^ 0x10]) + plain[place + 1 :])
    for place in range(len(checked)):
        damaged = checked[:place] + bytes([checked[place] ^ 0x10]) + checked[place + 1 :]
        with contextlib.suppress(acz.DecodeError):
            assert np.array_equal(decode(damaged, check_every=30)[0], symbols)
    with pytest.raises(acz.DecodeError, match="ends before"):
        acz.LaneDecoder(acz.LaneEncoder().finish()).decode(model, 100)
