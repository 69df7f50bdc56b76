"""With a tolerance, a code decodes under parameters that have drifted."""

import contextlib

import acz
import lane_cases
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from lane_cases import gaussian
from test_cdfs import rising
from test_coding import SUPPORT, encode


class OneOfBatch:
    """Serves as a single coder, with the same symbols in two streams."""

    def __init__(self, code=None, **options):
        is_encoder = code is None
        self.batch = (
            acz.BatchEncoder(2, **options)
            if is_encoder
            else acz.BatchDecoder([code] * 2, **options)
        )

    def encode(self, model, symbols):
        self.batch.encode(model, [symbols] * 2)

    def decode(self, model, shape):
        return self.batch.decode(model, (2, *shape))[1]

    def finish(self):
        return self.batch.finish()[1]


CODERS = {
    "single": (acz.Encoder, acz.Decoder),
    "batch": (OneOfBatch, OneOfBatch),
    "lanes": (acz.LaneEncoder, acz.LaneDecoder),
}
EACH_CODER = pytest.mark.parametrize("coder", CODERS)
CURVES = [acz.Gaussian, acz.Laplace, acz.Logistic, acz.Cauchy]
EXAMPLES = settings(max_examples=15, deadline=None, derandomize=True, database=None)
TOLERANCES, SEEDS = st.sampled_from([1e-6, 1e-4, 1e-3, 0.02, 0.1]), st.integers(0, 2**32)


def survives(coder, ours, theirs, symbols, **options):
    encoder, decoder = CODERS[coder]
    code = lane_cases.encode(ours, symbols, encoder, **options)
    with contextlib.suppress(acz.DecodeError):
        decoder = decoder(code, **options)
        decoded = decoder.decode(theirs, np.shape(symbols))
        return np.array_equal(decoded, symbols) and decoder.finish() == len(code)
    return False


def shifted(values, signs, tolerance):
    """As far off as the tolerance allows, less a step for the rounding here."""
    return np.nextafter(values + signs * tolerance, values)


def scaled(values, signs, tolerance):
    return values * (1 - tolerance * (1 - 1e-9)) ** -np.asarray(signs, float)


def edge(coder, make, symbols, low, high, tolerance):
    """The two neighbouring floats from `low` to `high` between which the code changes."""

    def code(value):
        return lane_cases.encode(make(value), symbols, CODERS[coder][0], tolerance=tolerance)

    lowest = code(low)
    assert code(high) != lowest
    while low < (middle := (low + high) / 2) < high:
        low, high = (middle, high) if code(middle) == lowest else (low, middle)
    return low, high


@pytest.mark.parametrize(
    ("coder", "kind"),
    [(c, k) for c in CODERS for k in CURVES if (c, k) != ("lanes", acz.Cauchy)],
)
@EXAMPLES
@given(TOLERANCES, st.floats(-20, 20), st.floats(0.2, 20), st.booleans())
def test_a_curve_at_an_edge_survives_the_full_drift(coder, kind, tolerance, mean, scale, is_mean):
    def make(mean, scale):
        return kind(mean, scale, support=SUPPORT, escape=True)

    symbols = round(mean) + np.array([0, 1, -1, 0, 2, -3, 0, 100])
    if is_mean:
        means = edge(coder, lambda it: make(it, scale), symbols, mean, mean + 60, tolerance)
        points = [(each, scale) for each in means]
    else:
        scales = edge(coder, lambda it: make(mean, it), symbols, scale, 9 * scale, tolerance)
        points = [(mean, each) for each in scales]
    for mean, scale in points:
        for one, other in [(1, 1), (1, -1), (-1, 1), (-1, -1)]:
            theirs = make(shifted(mean, one, tolerance), scaled(scale, other, tolerance))
            assert survives(coder, make(mean, scale), theirs, symbols, tolerance=tolerance)


@pytest.mark.parametrize("coder", ["single", "batch"])
@pytest.mark.parametrize("are_logits", [False, True])
@EXAMPLES
@given(TOLERANCES, st.sampled_from([2, 3, 17, 300]), SEEDS)
def test_a_row_at_an_edge_survives_the_full_drift(coder, are_logits, tolerance, width, seed):
    random = np.random.default_rng(seed)
    logits, symbols = random.normal(0, 2, width), random.integers(0, width, 12)
    places, drift = np.arange(width), shifted if are_logits else scaled
    is_first = places == symbols[0]

    def row(value):
        return (
            np.where(is_first, value, logits)
            if are_logits
            else np.exp(np.where(is_first, value, logits))
        )

    def make(row):
        return acz.Categorical(logits=row) if are_logits else acz.Categorical(row)

    # A branch of the tree drifts most when its two sides go opposite ways.
    sides = [is_first, places < symbols[0], places <= symbols[0], random.random(width) < 0.5]
    sides += [places >> level == symbols[0] >> level for level in range(1, width.bit_length())]
    start = random.uniform(-4, 0)
    for value in edge(coder, lambda it: make(row(it)), symbols, start, start + 12, tolerance):
        for signs in [np.where(side, sign, -sign) for side in sides for sign in (1, -1)]:
            theirs = make(drift(row(value), signs, tolerance))
            assert survives(coder, make(row(value)), theirs, symbols, tolerance=tolerance)


@pytest.mark.parametrize("coder", ["single", "batch"])
@EXAMPLES
@given(TOLERANCES, st.floats(1e-3, 0.4))
def test_a_bit_at_an_edge_survives_the_full_drift(coder, tolerance, start):
    symbols = [0, 1, 1, 0] * 5
    for ours in edge(coder, acz.Bernoulli, symbols, start, 1, tolerance):
        for sign in (1, -1):
            theirs = acz.Bernoulli(min(scaled(ours, sign, tolerance), 1))
            assert survives(coder, acz.Bernoulli(ours), theirs, symbols, tolerance=tolerance)


@EACH_CODER
@pytest.mark.parametrize("check_every", [None, 100])
@pytest.mark.parametrize("tolerance", [1e-5, 1e-3, 0.1])
def test_a_long_message_survives_drift_only_with_a_tolerance(coder, tolerance, check_every):
    random = np.random.default_rng(1)
    means, scales = random.normal(0, 5, 10_000), np.exp(random.uniform(-3, 3, 10_000))
    symbols, signs = np.rint(random.normal(means, scales)), random.choice([-1, 1], (2, 10_000))
    ours = acz.Gaussian(means, scales, support=SUPPORT, escape=True)
    drifted = shifted(means, signs[0], tolerance), scaled(scales, signs[1], tolerance)
    theirs = acz.Gaussian(*drifted, support=SUPPORT, escape=True)
    assert survives(coder, ours, theirs, symbols, tolerance=tolerance, check_every=check_every)
    assert not survives(coder, ours, theirs, symbols, check_every=check_every)


@EACH_CODER
@pytest.mark.parametrize(("centre", "tolerance"), [(0, 1e-9), (1e3, 1e-5), (1e6, 1e-3), (1e9, 0.1)])
def test_drift_below_a_step_of_float32_is_covered(coder, centre, tolerance):
    random = np.random.default_rng(4)
    # Each lies where rounding to float32 goes either way.
    lower = np.float32([random.normal(centre, 5, 5000), random.uniform(0.5, 5, 5000)])
    means, scales = (lower.astype(float) + np.nextafter(lower, np.float32(np.inf))) / 2
    symbols, support = np.rint(random.normal(means, scales)), (int(centre) - 200, int(centre) + 200)
    signs = random.choice([-1, 1], (2, 5000))
    drifted = shifted(means, signs[0], tolerance), scaled(scales, signs[1] / 2, tolerance)
    ours, theirs = (acz.Gaussian(*each, support=support) for each in [(means, scales), drifted])
    assert survives(coder, ours, theirs, symbols, tolerance=tolerance)


def test_a_shared_row_or_a_single_step_is_covered_too():
    logits, symbols = np.linspace(-2, 2, 10), np.arange(1000) % 10
    ours = acz.Categorical(logits=logits)
    theirs = acz.Categorical(logits=(logits + np.tile([9e-4, -9e-4], 5)).astype("f4"))
    assert survives("single", ours, theirs, symbols, tolerance=1e-3)
    assert not survives("single", ours, theirs, symbols)
    decoder = acz.Decoder(encode(ours, symbols, tolerance=1e-3), tolerance=1e-3)
    assert [decoder.decode(theirs) for _ in symbols] == symbols.tolist()


def added_bits(model, symbols, tolerance, coder=acz.Encoder):
    sizes = [
        len(lane_cases.encode(model, symbols, coder, tolerance=it)) for it in (tolerance, None)
    ]
    return 8 * (sizes[0] - sizes[1]) / len(symbols)


@pytest.mark.parametrize(("tolerance", "most"), [(1e-4, 0.2), (1e-3, 0.6)])
def test_a_token_costs_a_fraction_of_a_bit_more(tolerance, most):
    random = np.random.default_rng(2)
    # Each row is a window on the same numbers.
    logits = np.lib.stride_tricks.sliding_window_view(
        random.normal(0, 3, 64_000).astype("f4"), 32_000
    )[::16]
    sums = np.exp(np.r_[logits[0], logits[-1]].astype(float)).cumsum()
    starts = 16 * np.arange(len(logits))
    targets = random.uniform(sums[starts], sums[starts + 31_999])
    tokens = np.searchsorted(sums, targets) - starts
    assert 0 < added_bits(acz.Categorical(logits=logits), tokens, tolerance) <= most


@EACH_CODER
def test_a_gaussian_costs_little_more(coder):
    random = np.random.default_rng(3)
    means, scales = random.normal(0, 5, 50_000), np.geomspace(0.11, 256, 50_000)
    random.shuffle(scales)
    model = acz.Gaussian(means, scales, support=(-2000, 2000))
    symbols = np.rint(random.normal(means, scales))
    assert 0 < added_bits(model, symbols, 1e-5, CODERS[coder][0]) <= 0.05


@EACH_CODER
def test_a_bad_tolerance_is_refused(coder):
    encoder, decoder = CODERS[coder]
    code = encoder(tolerance=np.float32(0.01)).finish()
    for make in [encoder, lambda **options: decoder(code, **options)]:
        for tolerance in [0, -0.0, -1e-3, np.nan, np.inf, -np.inf, 0.1001, True, 10**400]:
            with pytest.raises(ValueError, match=r"above zero and at most 0\.1"):
                make(tolerance=tolerance)
        for tolerance in ["0.01", b"0.01", [0.01], 0.01j]:
            with pytest.raises(TypeError, match="tolerance must be a number"):
                make(tolerance=tolerance)


@EACH_CODER
@pytest.mark.parametrize("tolerance", [1e-5, 1e-4, 3e-3, 0.07])
def test_a_tolerance_that_was_stored_as_float32_is_the_same(coder, tolerance):
    random = np.random.default_rng(1)
    model, symbols = gaussian(random.normal(0, 1, 5000)), random.integers(-2, 3, 5000)
    codes = [
        lane_cases.encode(model, symbols, lambda it=it: CODERS[coder][0](tolerance=it))
        for it in (tolerance, np.float32(tolerance))
    ]
    assert codes[0] == codes[1]


UNCOVERED = [
    acz.Mixture(acz.Gaussian, [1], 0, 1, support=(0, 1)),
    acz.CustomCdf(rising, support=(0, 1)),
    acz.CustomCdf(rising, support=(0, 1), vectorized=True),
    acz.Binomial(1, 0.5),
    acz.Cdf([0, 0.5, 1]),
    acz.Cdf(np.float16([0, 0.5, 1])),
]
NOT_IN_LANES = [acz.Cauchy(0, 1, support=(0, 1)), acz.Bernoulli(0.5), acz.Categorical([1.0, 2.0])]


@pytest.mark.parametrize(
    ("coder", "model"),
    [(coder, model) for coder in CODERS for model in UNCOVERED]
    + [("lanes", model) for model in NOT_IN_LANES],
)
def test_floats_that_it_cannot_cover_are_refused(coder, model):
    encoder = CODERS[coder][0](tolerance=1e-3)
    advice = r"use acz\.Encoder" if model in NOT_IN_LANES else "as a Categorical"
    with pytest.raises(ValueError, match=f"with a tolerance.*{advice}"):
        encoder.encode(model, [0])
    encoder.encode(gaussian(), [3])
    decoder = CODERS[coder][1](encoder.finish(), tolerance=1e-3)
    with pytest.raises(ValueError, match="with a tolerance"):
        decoder.decode(model, (1,))
    assert decoder.decode(gaussian(), (1,)).tolist() == [3]


@EACH_CODER
@pytest.mark.parametrize("model", [acz.Tables([[0, 1, 4]]), acz.Cdf(np.int16([0, 2**14, 0]))])
def test_models_of_integers_pass_at_no_cost(coder, model):
    symbols = np.arange(2000) % 2
    assert survives(coder, model, model, symbols, tolerance=0.1)
    assert added_bits(model, symbols, 0.1, CODERS[coder][0]) <= (0.05 if coder == "lanes" else 0)


@pytest.mark.parametrize("make", [lambda: acz.Adaptive(2), acz.AdaptiveBit])
def test_adaptive_models_write_the_same_code(make):
    symbols = np.arange(500) % 5 == 0
    assert encode(make(), symbols, tolerance=0.1) == encode(make(), symbols)
