"""What the tests of the lane coders share."""

import acz
import numpy as np
import pytest
from acz import _native

# More than a run that is copied, and no whole number of rows.
COUNT = 70_001
SUPPORT = (-40, 40)
CHECKS = pytest.mark.parametrize("check_every", [None, 300])
KERNELS = pytest.mark.parametrize("kernel", _native.kernels())

random = np.random.default_rng(1)
MEANS, SCALES = random.normal(0, 9, (COUNT, 3)), random.uniform(0.1, 9, (COUNT, 3))
UNIFORM = random.random((COUNT, 41))
VALUES, BITS = random.integers(-40, 41, COUNT), random.integers(0, 2, COUNT)
OUTLIERS = np.concatenate([[-(2**31), 2**31 - 1], VALUES[2:] * 3])
LONG_ROWS = random.random((1500, 300)) ** 9
TABLES = acz.Tables([[0, 1, 9, 10], [0, 5, 2**29]], [-1, 7], escape=True)


def ramp(x, mean):
    return (x - mean) / 20 + 0.5


def curve(kind, **options):
    return lambda at: kind(MEANS[at, 0], SCALES[at, 0], support=SUPPORT, **options)


def mixture(last, **options):
    kinds = [acz.Gaussian, acz.Laplace, last]
    return lambda at: acz.Mixture(
        kinds, [1, 2, 3], MEANS[at], SCALES[at], support=SUPPORT, **options
    )


# The model of the symbols at an index or a slice, and the symbols.
CASES = {
    "gaussian": (curve(acz.Gaussian), VALUES),
    "laplace": (curve(acz.Laplace), VALUES),
    "logistic": (curve(acz.Logistic), VALUES),
    "escape": (curve(acz.Gaussian, escape=True), OUTLIERS),
    "cauchy": (curve(acz.Cauchy, escape=True), OUTLIERS),
    "mixture": (mixture(acz.Logistic), VALUES),
    "mixed escape": (mixture(acz.Logistic, escape=True), OUTLIERS),
    "mixed cauchy": (mixture(acz.Cauchy), VALUES),
    "custom": (lambda at: acz.CustomCdf(ramp, MEANS[at, 0], support=SUPPORT), VALUES[:500]),
    "bernoulli": (lambda at: acz.Bernoulli(UNIFORM[at, 0]), BITS),
    "binomial": (lambda at: acz.Binomial(40, UNIFORM[at, 0]), abs(VALUES)),
    "probabilities": (lambda at: acz.Categorical(UNIFORM[at]), abs(VALUES)),
    "logits": (lambda at: acz.Categorical(logits=UNIFORM[at].astype("f4")), abs(VALUES)),
    "shared": (lambda at: acz.Categorical(UNIFORM[0] ** 9), abs(VALUES)),
    "long rows": (lambda at: acz.Categorical(LONG_ROWS[at]), VALUES[:1500] % 300),
    "tables": (lambda at: TABLES.select(BITS[at]), OUTLIERS),
}


def encode(model, symbols, coder=acz.LaneEncoder, **options):
    encoder = coder(**options)
    encoder.encode(model, symbols)
    return encoder.finish()


def round_trip(model, symbols, **options):
    """The code of the symbols, which is seen to decode."""
    code = encode(model, symbols, **options)
    decoder = acz.LaneDecoder(code, **options)
    assert np.array_equal(decoder.decode(model, np.shape(symbols)), symbols)
    assert decoder.finish() == len(code)
    return code


def gaussian(mean=0, scale=1):
    return acz.Gaussian(mean, scale, support=(-9, 9))
