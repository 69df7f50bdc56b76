"""The models whose codes and pickles are pinned. Add cases, and change none."""

import operator

import acz
import numpy as np

COUNT = 60
SEAL = 0x0123_4567_89AB_CDEF
"""It ends each code. An interval that has moved a little still holds the code, but not these."""


def uniform(seed, low, high, *shape):
    """From a generator of our own, since NumPy's may change their streams."""
    shape, state, words = shape or (COUNT,), seed, []
    for _ in range(int(np.prod(shape))):
        state = (state * 6364136223846793005 + 1442695040888963407) % 2**64
        words.append(state >> 32)
    return (low + (high - low) * (np.array(words, np.float64) / 2**32)).reshape(shape)


def integers(seed, low, high, *shape):
    return np.floor(uniform(seed, low, high, *shape)).astype(np.int64)


def mostly_zeros(symbols, count):
    """Long enough to adapt to, in few bytes."""
    is_varied = (np.arange(count) < 200) | (integers(1, 0, 100, count) == 0)
    return integers(2, 0, symbols, count) * is_varied


def trained(model, symbols):
    acz.Encoder().encode(model, symbols)
    return model


def curve(kind, **keywords):
    return kind(uniform(3, -9, 9), uniform(4, 0.1, 8), support=(-20, 20), **keywords)


def mixture(kind, **keywords):
    ranges = [(5, 0, 2), (6, -15, 15), (7, 0.1, 6)]
    parameters = [uniform(*each, COUNT, 4) for each in ranges]
    return acz.Mixture(kind, *parameters, support=(-20, 20), **keywords)


def tables(**keywords):
    return acz.Tables([[0, 3, 11, 14, 16], [0, 2, 5, 14, 17, 19, 20]], [-1, -2], **keywords)


def entries(dtype, low, high):
    return uniform(8, low, high, 4, 1, 70).astype(dtype)


def running_sums():
    return integers(18, 1, 58, 4, 1, 71).cumsum(axis=-1)


INSIDE, BEYOND = integers(9, -20, 21), integers(9, -(2**15), 2**15) >> integers(10, 0, 16)
BITS, TOKENS, SMALL = integers(11, 0, 2), integers(12, 0, 70, 4, 15), integers(13, -1, 3)
CONTEXTS = integers(14, 0, 3, 600)
CURVES = [acz.Gaussian, acz.Laplace, acz.Logistic, acz.Cauchy]

# Each name has a function that makes the model anew, and the symbols that it codes.
MODELS = {
    "mixture": (lambda: mixture(acz.Logistic), INSIDE),
    "mixture-of-kinds": (lambda: mixture(CURVES, escape=True), BEYOND),
    # A pickle names its function, so this is one that will not move.
    "custom-cdf": (
        lambda: acz.CustomCdf(operator.mul, uniform(15, 0.02, 0.2), support=(-20, 20), escape=True),
        BEYOND,
    ),
    "cdf-counts": (lambda: acz.Cdf(running_sums()), TOKENS),
    "cdf-floats": (lambda: acz.Cdf(running_sums() / 4096), TOKENS),
    "bernoulli": (lambda: acz.Bernoulli(uniform(16, 0, 1)), BITS),
    "binomial": (lambda: acz.Binomial(integers(17, 40, 90), uniform(16, 0, 1)), INSIDE + 20),
    "probabilities-float32": (lambda: acz.Categorical(entries(np.float32, 0, 3)), TOKENS),
    "probabilities-float64": (lambda: acz.Categorical(entries(np.float64, 0, 3)), TOKENS),
    "logits-float16": (lambda: acz.Categorical(logits=entries(np.float16, -9, 4)), TOKENS),
    "logits-float32": (lambda: acz.Categorical(logits=entries(np.float32, -9, 4)), TOKENS),
    "logits-float64": (lambda: acz.Categorical(logits=entries(np.float64, -9, 4)), TOKENS),
    "tables": (tables, SMALL),
    "tables-selected": (lambda: tables(escape=True).select(BITS), BEYOND),
    # Past the default limit of 65,536.
    "adaptive": (lambda: acz.Adaptive(37), mostly_zeros(37, 70_000)),
    "adaptive-trained": (
        lambda: trained(acz.Adaptive(5, counts=[0, 9, 1, 1, 4], limit=100), mostly_zeros(5, 250)),
        mostly_zeros(5, 600),
    ),
    "adaptive-selected": (
        lambda: trained(acz.Adaptive(9, 3).select(CONTEXTS), mostly_zeros(9, 600)),
        mostly_zeros(9, 600),
    ),
    "adaptive-bit": (acz.AdaptiveBit, mostly_zeros(2, 3000)),
    "adaptive-bit-selected": (
        lambda: trained(
            acz.AdaptiveBit(3, probability=[0, 0.3, 1]).select(CONTEXTS), mostly_zeros(2, 600)
        ),
        mostly_zeros(2, 600),
    ),
}
for kind in CURVES:
    name = kind.__name__.lower()
    MODELS[name] = (lambda kind=kind: curve(kind), INSIDE)
    MODELS[f"{name}-with-escape"] = (lambda kind=kind: curve(kind, escape=True), BEYOND)

# Each code has its model and the keywords of its coders.
CODES = {name: (name, {}) for name in MODELS} | {
    "checked-at-the-end": ("gaussian", {"check_every": 0}),
    "checked-every-7": ("adaptive-selected", {"check_every": 7}),
    "tolerant-bernoulli": ("bernoulli", {"tolerance": 1e-2}),
    "tolerant-gaussian": ("gaussian-with-escape", {"tolerance": 1e-3}),
    "tolerant-logits": ("logits-float32", {"tolerance": 1e-3, "check_every": 7}),
}
# The next release pins these.
UNRELEASED = {name for name in CODES if name.startswith(("cdf-", "tolerant-"))}

# What else pickles.
VALUES = {
    "report": acz.Report(100.5, -0.25, 0.125, 27.0),
    "decode-error": acz.DecodeError("cut short"),
    "drift-error": acz.DriftError("drifted"),
}
VALUES["drift-error"].verified = 128
