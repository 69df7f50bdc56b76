"""Sizes and points in the middle of a code."""

import contextlib
import copy
import pickle
import threading

import acz
import numpy as np
import pytest
from lane_cases import gaussian
from test_batches import EACH_CASE, EACH_OPTION
from test_coding import CASES, COUNT, encode

SYMBOLS = np.random.default_rng(1).integers(-4, 5, 100)


def marked(symbols=SYMBOLS, **options):
    """An encoder of the symbols, and its checkpoint before each and at the end."""
    encoder = acz.Encoder(**options)
    points = [encoder.checkpoint()]
    for symbol in symbols:
        encoder.encode(gaussian(), symbol)
        points.append(encoder.checkpoint())
    return encoder, points


@EACH_CASE
def test_both_sides_agree_on_every_point_and_can_go_to_it(name, options):
    start, symbols = CASES[name]
    model_at, encoder, points = start(), acz.Encoder(**options), {}
    for first in range(0, COUNT + 1, 30):
        points[first] = encoder.checkpoint(), encoder.bits()
        encoder.encode(model_at(slice(first, first + 30)), symbols[first : first + 30])
    code = encoder.finish()
    assert code == encode(model_at(slice(None)), symbols, **options)
    assert 0 <= 8 * len(code) - encoder.bits() <= 33 + 32 * ("check_every" in options)

    decoder = acz.Decoder(code, **options)
    for first in np.random.default_rng(2).permutation(list(points)):
        rest, (point, bits) = slice(first, None), points[first]
        decoder.seek(acz.Checkpoint(bytes(point)))
        assert (decoder.checkpoint(), decoder.bits()) == (point, bits)
        assert np.array_equal(decoder.decode(model_at(rest), COUNT - first), symbols[rest])
        assert (decoder.checkpoint(), decoder.bits()) == points[COUNT]
        assert decoder.finish() == len(code)
        encoder.seek(point)
        encoder.encode(model_at(rest), symbols[rest])
        assert encoder.finish() == code


def test_bits_count_fractions():
    encoder = acz.Encoder()
    assert encoder.bits() == pytest.approx(0, abs=1e-9)
    encoder.encode_bits(5, 40)
    encoder.encode(acz.Cdf([0, 1, 3]), [0, 1])
    assert encoder.bits() == pytest.approx(40 + np.log2(9 / 2))


@EACH_OPTION
def test_a_checkpoint_is_a_small_value(options):
    encoder, points = marked(**options)
    point = points[50]
    assert len(bytes(point)) == 24 + 16 * ("check_every" in options) + 8 * ("tolerance" in options)
    assert len(set(points)) == len(points)
    assert point != bytes(point)
    stored = [pickle.loads(pickle.dumps(point)), eval(repr(point))]
    for twin in [*stored, acz.Checkpoint(bytearray(bytes(point)))]:
        assert (twin, hash(twin)) == (point, hash(point))
        with pytest.raises(ValueError, match="as an encoder returned it"):
            encoder.seek(twin)
    for twin in [copy.copy(point), copy.deepcopy(point)]:
        encoder.seek(twin)
        assert encoder.finish() == encode(gaussian(), SYMBOLS[:50], **options)


@EACH_OPTION
def test_branches_from_one_point_leave_each_other_alone(options):
    trunk, points = marked(**options)
    for length in range(0, 100, 3):
        branch = acz.Encoder(**options)
        branch.seek(points[length])
        # The last symbol of the support makes carries.
        branch.encode(gaussian(), [9] * 5)
        assert branch.finish() == encode(gaussian(), [*SYMBOLS[:length], *[9] * 5], **options)
    assert trunk.finish() == encode(gaussian(), SYMBOLS, **options)


def test_the_report_goes_back_too():
    encoder, points = marked(report=True)
    encoder.seek(points[30])
    assert encoder.report() == marked(SYMBOLS[:30], report=True)[0].report()


def test_an_adaptive_model_is_copied_at_the_same_point():
    encoder, model = acz.Encoder(), acz.Adaptive(5)
    encoder.encode(model, abs(SYMBOLS[:60]))
    point, learned = encoder.checkpoint(), copy.copy(model)
    encoder.encode(model, abs(SYMBOLS[60:]))
    decoder = acz.Decoder(encoder.finish())
    decoder.seek(point)
    assert np.array_equal(decoder.decode(learned, 40), abs(SYMBOLS[60:]))


def test_drift_after_a_seek_counts_from_the_start_of_the_code():
    encoder, points = marked(check_every=10)
    decoder = acz.Decoder(encoder.finish(), check_every=10)
    decoder.seek(points[45])
    with pytest.raises(acz.DriftError) as caught:
        decoder.decode(gaussian(0.5), 20)
    assert caught.value.verified == 40


def test_a_checkpoint_with_other_options_is_refused():
    encoder, points = marked(check_every=5)
    decoder = acz.Decoder(encoder.finish(), check_every=5)
    for options in [{}, {"tolerance": 0.1}, {"check_every": 5, "tolerance": 0.1}]:
        for coder in [encoder, decoder]:
            with pytest.raises(ValueError, match="not from a coder with the options of this one"):
                coder.seek(acz.Encoder(**options).checkpoint())
    with pytest.raises(ValueError, match="options of this one"):
        encoder.seek(acz.Encoder(check_every=6).checkpoint())
    with pytest.raises(TypeError, match=r"seek takes an acz\.Checkpoint, not bytes"):
        decoder.seek(bytes(points[0]))
    assert (decoder.checkpoint(), encoder.checkpoint()) == (points[0], points[-1])


def test_a_checkpoint_of_another_code_is_refused():
    encoder, points = marked()
    decoder = acz.Decoder(encoder.finish())
    for symbols in [-SYMBOLS[:50], np.tile(SYMBOLS, 2)]:
        with pytest.raises(acz.DecodeError):
            decoder.seek(marked(symbols)[1][-1])
    assert decoder.checkpoint() == points[0]


@pytest.mark.parametrize("check_every", [0, 7])
def test_a_damaged_checkpoint_raises_no_more_than_a_value_error(check_every):
    options = {"check_every": check_every, "tolerance": 0.01}
    encoder, points = marked(**options)
    code, data = encoder.finish(), bytes(points[50])
    number = int.from_bytes(data, "little")
    damaged = [(number ^ 1 << bit).to_bytes(48, "little") for bit in range(384)]
    damaged += [
        data[:at] + word * 8 + data[at + 8 :] for at in range(41) for word in (b"\0", b"\xff")
    ]
    for each in [*damaged, data[:-1], data + b"\0", b""]:
        decoder = acz.Decoder(code, **options)
        with contextlib.suppress(ValueError):
            decoder.seek(acz.Checkpoint(each))
            assert (
                np.array_equal(decoder.decode(gaussian(), 50), SYMBOLS[50:]) or decoder.finish() < 0
            )
        decoder.seek(points[50])
        assert np.array_equal(decoder.decode(gaussian(), 50), SYMBOLS[50:])


def test_a_long_chain_of_checkpoints_is_dropped_on_a_small_stack():
    held = [acz.Encoder()]
    for value in range(50_000):
        held[0].encode_bits(value, 32)
        held[0].checkpoint()
    assert 200_000 <= len(held[0].finish()) <= 200_008
    size = threading.stack_size(1 << 18)
    try:
        dropping = threading.Thread(target=held.clear)
        dropping.start()
    finally:
        threading.stack_size(size)
    dropping.join()
    assert not held


def test_lanes_point_to_the_single_stream():
    for coder in [acz.LaneEncoder(), acz.LaneDecoder(acz.LaneEncoder().finish())]:
        for method in [coder.bits, coder.checkpoint]:
            with pytest.raises(ValueError, match=r"acz\.Encoder and acz\.Decoder"):
                method()
