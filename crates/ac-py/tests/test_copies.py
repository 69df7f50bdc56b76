"""A copy of a coder or of an adaptive model goes on by itself."""

import copy
import pickle

import acz
import numpy as np
import pytest

MODEL = acz.Laplace(0, 9, support=(-50, 50))
START, LEFT, RIGHT = np.random.default_rng(1).integers(-50, 51, (3, 500))
COPIES = pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy])
CHECKS = pytest.mark.parametrize("check_every", [None, 7])


def encoder_after(*parts, **options):
    encoder = acz.Encoder(report=True, **options)
    for part in parts:
        encoder.encode(MODEL, part)
    return encoder


@COPIES
@CHECKS
def test_copies_of_an_encoder_write_their_own_codes(duplicate, check_every):
    encoder = encoder_after(START, check_every=check_every)
    twin = duplicate(encoder)
    encoder.encode(MODEL, LEFT)
    encoder.finish()
    twin.encode(MODEL, RIGHT)
    for found, rest in [(encoder, LEFT), (twin, RIGHT)]:
        expected = encoder_after(START, rest, check_every=check_every)
        assert (found.finish(), found.report()) == (expected.finish(), expected.report())


@COPIES
def test_a_copy_of_a_finished_encoder_is_finished(duplicate):
    encoder = encoder_after(START)
    code, twin = encoder.finish(), duplicate(encoder)
    with pytest.raises(ValueError, match="finished"):
        twin.encode_bits(1, 1)
    assert twin.finish() == code


@COPIES
@CHECKS
def test_copies_of_a_decoder_each_read_on(duplicate, check_every):
    code = encoder_after(START, LEFT, check_every=check_every).finish()
    decoder = acz.Decoder(code, check_every=check_every)
    decoder.decode(MODEL, START.shape)
    for each in [decoder, duplicate(decoder)]:
        assert np.array_equal(each.decode(MODEL, LEFT.shape), LEFT)
        assert each.finish() == len(code)


def test_a_deep_copy_takes_along_what_a_subclass_holds():
    class Learner(acz.Encoder):
        def __init__(self):
            super().__init__()
            self.model = acz.Adaptive(2)

    original = Learner()
    twin = copy.deepcopy(original)
    twin.encode(twin.model, 1)
    assert type(twin) is Learner
    assert (original.model.counts.tolist(), twin.model.counts.tolist()) == ([[1, 1]], [[1, 2]])


@pytest.mark.parametrize("coder", [acz.Encoder(), acz.Decoder(bytes(8))])
def test_a_coder_says_what_to_pickle_in_its_place(coder):
    with pytest.raises(TypeError, match="pickle the finished code"):
        pickle.dumps(coder)


def code_of(model, symbols):
    encoder = acz.Encoder()
    encoder.encode(model, symbols)
    return encoder.finish()


def pickled(value):
    return pickle.loads(pickle.dumps(value))


@pytest.mark.parametrize("duplicate", [copy.copy, copy.deepcopy, pickled])
@pytest.mark.parametrize(
    "make",
    [
        lambda: acz.Adaptive(2),
        lambda: acz.Adaptive(5, counts=[0, 2**20, 1, 1, 4]),
        lambda: acz.Adaptive(40_000, counts=3),
        lambda: acz.Adaptive(5, limit=1),
        lambda: acz.Adaptive(5, 3, limit=30).select(np.arange(70_000) % 3),
        lambda: acz.AdaptiveBit(probability=1),
        lambda: acz.AdaptiveBit(3, probability=[0, 0.3, 1]).select(np.arange(70_000) % 3),
    ],
)
def test_a_copy_of_an_adaptive_model_learns_as_the_original_would(make, duplicate):
    bits = np.random.default_rng(2).random(70_000) < np.linspace(1, -0.1, 70_000)
    model = make()
    for _ in range(2):
        twin = duplicate(model)
        assert code_of(twin, bits) == code_of(model, bits)


@pytest.mark.parametrize("duplicate", [copy.deepcopy, pickled])
def test_a_selection_copied_with_its_model_teaches_that_copy(duplicate):
    model = acz.Adaptive(2, 2)
    twin, selection = duplicate((model, model.select(1)))
    code_of(selection, 0)
    assert (model.counts[1].tolist(), twin.counts[1].tolist()) == ([1, 1], [2, 1])
