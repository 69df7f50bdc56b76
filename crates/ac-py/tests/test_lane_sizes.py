"""Under the same model, a lane code is within 0.3% and 600 bytes of the single stream's."""

import acz
import numpy as np
import pytest
from lane_cases import encode, round_trip

COUNT = 300_000
SCALES = pytest.mark.parametrize("scale", [0.11, 0.2, 0.5, 1, 4, 16, 64, 256])
WIDE, NARROW = (-4000, 4000), (-128, 127)
DRAWS = {acz.Gaussian: "normal", acz.Laplace: "laplace", acz.Logistic: "logistic"}


@pytest.fixture
def random():
    return np.random.default_rng(1)


def assert_near(model, symbols):
    assert len(round_trip(model, symbols)) <= 1.003 * len(encode(model, symbols, acz.Encoder)) + 600


@SCALES
@pytest.mark.parametrize("kind", DRAWS)
@pytest.mark.parametrize(("support", "escape"), [(WIDE, False), (WIDE, True), (NARROW, False)])
def test_curves(kind, scale, support, escape, random):
    for means in [0, random.uniform(-10, 10, COUNT)]:
        symbols = np.rint(getattr(random, DRAWS[kind])(means, scale, COUNT)).clip(*support)
        assert_near(kind(means, scale, support=support, escape=escape), symbols)


@SCALES
def test_mixtures(scale, random):
    weights, means = [0.6, 0.3, 0.1], random.uniform(-10, 10, (COUNT, 3))
    scales, chosen = scale * np.array([1, 2, 0.5]), random.choice(3, COUNT, p=weights)
    symbols = np.rint(random.normal(means[np.arange(COUNT), chosen], scales[chosen]))
    assert_near(acz.Mixture(acz.Gaussian, weights, means, scales, support=WIDE), symbols)


@SCALES
@pytest.mark.parametrize("total", [1000, 2**16, 2**24])
def test_tables(scale, total, random):
    reach = int(6 * scale) + 1
    shares = np.exp(-0.5 * (np.arange(-reach, reach + 1) / scale) ** 2)
    counts = 1 + np.append(total * shares / shares.sum(), 0).astype(int)
    symbols = random.choice(len(counts), COUNT, p=counts / counts.sum()) - reach
    assert_near(acz.Tables([np.cumsum([0, *counts])], -reach, escape=True), symbols)


@pytest.mark.parametrize("probability", [0, 1e-5, 0.01, 0.5, 0.9999])
def test_trials(probability, random):
    assert_near(acz.Bernoulli(probability), random.random(COUNT) < probability)
    assert_near(acz.Binomial(40, probability), random.binomial(40, probability, COUNT))


@SCALES
def test_the_largest_alphabets_with_a_count_for_each_symbol(scale, random):
    symbols = np.rint(scale * random.standard_cauchy(COUNT)).clip(*NARROW)
    assert_near(acz.Cauchy(0, scale, support=NARROW), symbols)
    shares = np.exp(-0.5 * (np.arange(-128, 128) / scale) ** 2)
    symbols = random.choice(256, COUNT, p=shares / shares.sum())
    assert_near(acz.Categorical(shares), symbols)
    single = encode(acz.Categorical(shares), symbols, acz.Encoder)
    assert (
        8 * (len(encode(acz.Categorical(shares), symbols, lanes=1)) - len(single))
        < 0.006 * COUNT + 160
    )


@pytest.mark.parametrize("size", [257, 4096])
@pytest.mark.parametrize("exponent", [0, 1, 1.3, 2, 5])
def test_long_rows_by_zipfs_law(size, exponent, random):
    shares = np.arange(1.0, size + 1) ** -exponent
    assert_near(acz.Categorical(shares), random.choice(size, COUNT, p=shares / shares.sum()))
