"""A batch writes and reads the codes of so many single coders."""

import copy
import pickle
import re

import acz
import numpy as np
import pytest
from lane_cases import gaussian
from test_coding import CASES, COUNT, encode

STREAMS = 5
PLACES = np.arange(COUNT).reshape(STREAMS, -1)
FIXED = [name for name in CASES if name not in ("adaptive", "bits")]
UNCOVERED = ("mixture", "custom", "binomial")
OPTIONS = [{}, {"check_every": 7}, {"tolerance": 1e-3}, {"check_every": 0, "tolerance": 1e-2}]
EACH_OPTION = pytest.mark.parametrize("options", OPTIONS, ids=str)
EACH_CASE = pytest.mark.parametrize(
    ("name", "options"),
    [(n, o) for n in FIXED for o in OPTIONS if not (n in UNCOVERED and "tolerance" in o)],
    ids=str,
)


def encode_batch(model, symbols, active=None, **options):
    encoder = acz.BatchEncoder(len(symbols), **options)
    encoder.encode(model, symbols, active)
    return encoder.finish()


@EACH_CASE
def test_the_codes_are_those_of_single_encoders(name, options):
    start, symbols = CASES[name]
    model_at = start()
    codes = [encode(model_at(own), symbols[own], **options) for own in PLACES]
    for places in [PLACES, PLACES.reshape(STREAMS, 3, -1)]:
        assert encode_batch(model_at(places), symbols[places], **options) == codes
        decoder = acz.BatchDecoder([code + b"more" for code in codes], **options)
        assert np.array_equal(decoder.decode(model_at(places), places.shape), symbols[places])
        assert decoder.finish() == list(map(len, codes))


@EACH_CASE
def test_a_stream_holds_the_steps_in_which_it_was_active(name, options):
    start, symbols = CASES[name]
    model_at, masks = start(), np.random.default_rng(1).random(PLACES.shape) < 0.6
    masks[2] = masks[:, 3] = False
    encoder = acz.BatchEncoder(STREAMS, **options)
    for places, active in zip(PLACES.T, masks.T, strict=True):
        encoder.encode(model_at(places), np.where(active, symbols[places], 2**40), active)
    kept = [own[mask] for own, mask in zip(PLACES, masks, strict=True)]
    codes = encoder.finish()
    assert codes == [encode(model_at(own), symbols[own], **options) for own in kept]

    decoder = acz.BatchDecoder(codes, **options)
    for places, active in zip(PLACES.T, masks.T, strict=True):
        decoded = decoder.decode(model_at(places), active=active.astype(int).tolist())
        assert np.array_equal(decoded, symbols[places] * active)
    assert decoder.finish() == list(map(len, codes))


@pytest.mark.parametrize("length", [1, 50])
@pytest.mark.parametrize(
    "make",
    [
        acz.Categorical,
        acz.Cdf,
        lambda rows: acz.Categorical(logits=rows.astype("f2")),
        lambda rows: acz.Bernoulli(rows[..., 1]),
        lambda rows: gaussian(rows[..., 0], rows[..., 1]),
        lambda rows: acz.Mixture(acz.Laplace, rows, rows, 1, support=(0, 1)),
        lambda rows: acz.CustomCdf(np.add, rows[..., 0], support=(0, 1), vectorized=True),
    ],
)
def test_the_padding_of_an_inactive_stream_is_not_looked_at(make, length):
    rows = np.array([[[0, 0.3, 1]], [[np.nan] * 3], [[0, 0.6, 1]]])
    symbols, active = np.repeat([[1], [np.nan], [0]], length, axis=1), [True, False, True]
    codes = encode_batch(make(rows), symbols, active)
    assert codes[::2] == [encode(make(rows[each]), symbols[each]) for each in (0, 2)]
    assert codes[1] == acz.Encoder().finish()
    decoded = acz.BatchDecoder(codes).decode(make(rows), symbols.shape, active)
    assert np.array_equal(decoded, np.nan_to_num(symbols))


def test_padding_is_not_looked_at_in_a_list_either():
    codes = encode_batch(gaussian(), [1, np.nan], [True, False])
    assert codes == [encode(gaussian(), 1), acz.Encoder().finish()]


@pytest.mark.parametrize(
    ("own", "default"), [((), (3,)), ((1,), (3,)), ((3, 1), (3, 1)), ((1, 4), (3, 4))]
)
def test_a_model_broadcasts_to_the_streams(own, default):
    random = np.random.default_rng(2)
    means, symbols = random.normal(size=own), random.integers(-3, 4, (3, 4))
    spread = np.broadcast_to(means, symbols.shape)
    codes = encode_batch(gaussian(means), symbols)
    assert codes == [encode(gaussian(spread[each]), symbols[each]) for each in range(3)]
    decoded = acz.BatchDecoder(codes).decode(gaussian(means))
    assert (decoded.shape, decoded.dtype) == (default, np.int32)
    assert np.array_equal(decoded.reshape(3, -1), symbols[:, : decoded.size // 3])


@pytest.mark.parametrize("shape", [(3, 400_001), (5000, 3), (4, 0), (0, 4)])
def test_long_wide_and_empty_calls_are_cut_at_the_streams(shape):
    symbols = np.random.default_rng(3).integers(0, 4, shape)
    model, active = acz.Categorical([1, 1, 1, 1]), np.arange(shape[0]) != 1
    codes = encode_batch(model, symbols, active)
    assert codes == [
        encode(model, symbols[each, : on * shape[1]]) for each, on in enumerate(active)
    ]
    assert all(len(code) <= shape[1] / 4 + 5 for code in codes)
    assert np.array_equal(
        acz.BatchDecoder(codes).decode(model, shape, active).T, symbols.T * active
    )


@pytest.mark.parametrize(
    ("model", "symbols", "active", "message"),
    [
        (gaussian(), [0, 0, 10], None, "at index 2: the symbol 10 is outside the support"),
        (gaussian(), np.eye(3, 9000, 8997) / 2, [0, 0, 1], "at index (2, 8999): symbols must fit"),
        (gaussian(0, [1, 1, 0]), [0, 0, 0], None, "at index 2: the scale must be"),
        (gaussian(), 0, None, "symbols of shape () need a first axis of 3"),
        (gaussian(), [0, 0], None, "symbols of shape (2,) need a first axis of 3"),
        (gaussian([0, 0]), [0, 0, 0], None, "a model of shape (2,) does not fit"),
        (gaussian(), [0, 0, 0], [True], "active has shape (1,), for 3 streams"),
        (gaussian(), [0, 0, 0], [0, 1, 2], "active must be a mask"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refused_call_leaves_every_stream_as_it_was(model, symbols, active, message):
    encoder = acz.BatchEncoder(3, check_every=2, tolerance=0.01)
    encoder.encode(gaussian(), [1, 2, 3])
    with pytest.raises(ValueError, match=re.escape(message)):
        encoder.encode(model, symbols, active)
    assert encoder.finish() == encode_batch(gaussian(), [1, 2, 3], check_every=2, tolerance=0.01)


def test_a_bad_code_names_its_stream_and_moves_none():
    symbols = np.random.default_rng(4).integers(-2, 3, (3, 200))
    codes = encode_batch(gaussian(), symbols, check_every=10)
    decoder = acz.BatchDecoder(codes, check_every=10)
    with pytest.raises(acz.DriftError, match="in stream 2: ") as caught:
        decoder.decode(gaussian([[0], [0], [0.5]]), symbols.shape)
    assert caught.value.verified == 0
    with pytest.raises(acz.DriftError, match="in stream 0: "):
        decoder.finish()
    assert np.array_equal(decoder.decode(gaussian(), symbols.shape), symbols)
    with pytest.raises(acz.DecodeError, match="in stream 1: "):
        acz.BatchDecoder([codes[0], b""])
    with pytest.raises(acz.DecodeError, match="in stream 1: "):
        acz.BatchDecoder([codes[0], codes[1][:8]], check_every=10).decode(gaussian(), (2, 200))
    with pytest.raises(TypeError, match="codes must be a list"):
        acz.BatchDecoder(codes[0])


LEARNERS = pytest.mark.parametrize("make", [lambda n: acz.Adaptive(2, n), acz.AdaptiveBit])


@LEARNERS
@EACH_OPTION
def test_streams_learn_in_contexts_of_their_own(make, options):
    random = np.random.default_rng(5)
    symbols, contexts = random.random((3, 5000)) < 0.1, random.integers(0, 2, (3, 5000))
    spread = contexts + 2 * np.arange(3)[:, None]
    codes = encode_batch(make(6).select(spread), symbols, **options)
    assert codes == [encode(make(2).select(contexts[n]), symbols[n], **options) for n in range(3)]
    assert max(map(len, codes)) < 5000 * (0.5 + 16 / 7 * (options.get("check_every") == 7)) / 8 + 16
    decoder = acz.BatchDecoder(codes, **options)
    assert np.array_equal(decoder.decode(make(6).select(spread)), symbols)


@LEARNERS
def test_a_shared_context_is_refused_and_nothing_is_learned(make):
    model, encoder, contexts = make(3), acz.BatchEncoder(2), [[0, 1], [2, 0]]
    message = re.escape("at index (1, 1): the context must be one that no other stream")
    with pytest.raises(ValueError, match=message):
        encoder.encode(model.select(contexts), np.ones((2, 2)))
    with pytest.raises(ValueError, match=message):
        acz.BatchDecoder([bytes(8)] * 2).decode(model.select(contexts))
    assert pickle.dumps(model) == pickle.dumps(make(3))
    encoder.encode(model.select(contexts), np.ones((2, 2)), [False, True])
    assert encoder.finish() == [acz.Encoder().finish(), encode(make(3).select([2, 0]), [1, 1])]


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
def test_a_copy_goes_on_by_itself(duplicate):
    symbols = np.random.default_rng(6).integers(-9, 10, (2, 40))
    encoder = acz.BatchEncoder(2)
    encoder.encode(gaussian(), symbols[:, :20])
    twin = duplicate(encoder)
    assert encoder.finish() == encode_batch(gaussian(), symbols[:, :20])
    with pytest.raises(ValueError, match="finished"):
        encoder.encode(gaussian(), [0, 0])
    twin.encode(gaussian(), symbols[:, 20:])
    assert twin.finish() == encode_batch(gaussian(), symbols)

    decoder = acz.BatchDecoder(twin.finish())
    decoder.decode(gaussian(), (2, 20))
    for each in [duplicate(decoder), decoder]:
        assert np.array_equal(each.decode(gaussian(), (2, 20)), symbols[:, 20:])


def test_each_stream_counts_its_own_bits():
    model, encoder = acz.Bernoulli([[0.5], [0.25], [0.125]]), acz.BatchEncoder(3)
    encoder.encode(model, np.ones((3, 100)))
    assert encoder.bits() == pytest.approx([100, 200, 300], rel=1e-3)
    decoder = acz.BatchDecoder(encoder.finish())
    decoder.decode(model, (3, 100))
    assert np.array_equal(decoder.bits(), encoder.bits())
    assert decoder.checkpoint() == encoder.checkpoint()


@EACH_OPTION
def test_seeking_reorders_beams(options):
    random, encoder = np.random.default_rng(7), acz.BatchEncoder(4, **options)
    means, beams = random.normal(size=60), np.zeros((4, 0), int)
    for mean in means:
        parents, symbols = random.integers(0, 4, 4), random.integers(-4, 5, 4)
        points = encoder.checkpoint()
        encoder.seek(points[parent] for parent in parents)
        encoder.encode(gaussian(mean), symbols)
        beams = np.column_stack([beams[parents], symbols])
    codes = encoder.finish()
    assert codes == [encode(gaussian(means), beam, **options) for beam in beams]

    decoder = acz.BatchDecoder(codes, **options)
    decoder.seek([points[parent] for parent in parents])
    assert np.array_equal(decoder.decode(gaussian(means[-1])), symbols)
    for coder in [encoder, decoder]:
        with pytest.raises(ValueError, match="there are 3 checkpoints for 4 streams"):
            coder.seek(points[:3])
    assert decoder.finish() == list(map(len, codes))
