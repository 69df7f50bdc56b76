"""The bytes are the same in a thread that flushes subnormal floats to zero."""

import contextlib
import ctypes
import platform

import acz
import numpy as np
import pytest

pytestmark = pytest.mark.skipif(
    (platform.system(), platform.machine()) != ("Linux", "x86_64"),
    reason="it sets the mode through this platform's fenv_t",
)
# The bits of the register MXCSR for results, for operands, and for both.
MODES = pytest.mark.parametrize("mode", [0x8000, 0x0040, 0x8040], ids=["ftz", "daz", "both"])
SUPPORT = (-9, 9)
SYMBOLS = np.arange(200) % 4


@contextlib.contextmanager
def flushing(mode):
    libc, saved = ctypes.CDLL(None), (ctypes.c_uint32 * 8)()
    libc.fegetenv(saved)
    least = 5e-324
    libc.fesetenv(type(saved)(*saved[:7], saved[7] | mode))
    try:
        assert least + least == 0
        yield
    finally:
        libc.fesetenv(saved)


def code_of(model, symbols, coder=acz.Encoder):
    encoder = coder()
    encoder.encode(model, symbols)
    return encoder.finish()


# Each takes four numbers.
MODELS = {
    "probabilities": acz.Categorical,
    "rows": lambda tiny: acz.Categorical(np.broadcast_to(tiny, (200, 4))),
    "logits": lambda tiny: acz.Categorical(logits=tiny),
    "weights": lambda tiny: acz.Mixture(acz.Gaussian, tiny, [0, 1, 2, 3], 0.3, support=SUPPORT),
    "mixed scales": lambda tiny: acz.Mixture(acz.Cauchy, 1, [0, 1, 2, 3], tiny, support=SUPPORT),
    "scales": lambda tiny: acz.Laplace(0.5, np.tile(tiny, 50), support=SUPPORT),
    "one scale": lambda tiny: acz.Logistic(0.5, tiny[0], support=SUPPORT),
    "means": lambda tiny: acz.Gaussian(np.tile(tiny, 50), 1, support=SUPPORT),
    "binomial": lambda tiny: acz.Binomial(3, np.tile(tiny, 50)),
}
NARROW = np.array([3, 20, 1, 5]) * 2.0**-130
TINY = {
    "float16": np.float16([3e-6, 2e-4, 1e-7, 5e-5]),
    "float32": NARROW.astype(np.float32),
    "all subnormal": (NARROW / 64).astype(np.float32),
    "big-endian": NARROW.astype(">f4"),
    "float64": NARROW * 2.0**-896,
    "long double": (NARROW * 2.0**-896).astype(np.longdouble),
    "objects": np.array(list(NARROW.astype(np.float32)), object),
}


@MODES
@pytest.mark.parametrize("tiny", TINY.values(), ids=TINY)
@pytest.mark.parametrize(
    ("encoder", "decoder"), [(acz.Encoder, acz.Decoder), (acz.LaneEncoder, acz.LaneDecoder)]
)
def test_every_model_writes_and_reads_the_same_code(tiny, mode, encoder, decoder):
    for name, make in MODELS.items():
        made_before = make(tiny)
        code = code_of(made_before, SYMBOLS, encoder)
        with flushing(mode):
            for model in [make(tiny), made_before]:
                assert code_of(model, SYMBOLS, encoder) == code, name
            assert np.array_equal(decoder(code).decode(make(tiny), 200), SYMBOLS), name


@MODES
def test_a_single_symbol_and_a_list_of_several_types_do_too(mode):
    tiny = TINY["float32"]
    listed = [*tiny[:3], 1e-39]

    def codes():
        curve = acz.Gaussian(0.5, tiny[0], support=SUPPORT)
        return code_of(curve, 1), code_of(acz.Categorical(listed), SYMBOLS)

    expected = codes()
    with flushing(mode):
        assert codes() == expected


@pytest.mark.parametrize("mode", [None, 0x8040])
def test_the_codes_of_version_0_1_decode(mode):
    tiny = TINY["float32"]
    zeroed = np.where(tiny < np.finfo(tiny.dtype).tiny, 0, tiny)
    # It wrote the second while flushing.
    codes = {"11c0e852": tiny, "000000fffe000000ff000200fffdfd000504fff7": zeroed}
    with flushing(mode) if mode else contextlib.nullcontext():
        for code, probabilities in codes.items():
            decoded = acz.Decoder(bytes.fromhex(code)).decode(acz.Categorical(probabilities), 8)
            assert np.array_equal(decoded, SYMBOLS[:8])


@pytest.mark.parametrize("level", range(1, 10))
def test_a_frame_is_the_same(level):
    data = np.random.default_rng(1).normal(0, 1e-38, 10_000).astype(np.float32)
    frame = acz.compress(data, level)
    with flushing(0x8040):
        assert acz.compress(data, level) == frame
        assert acz.decompress(frame) == data.tobytes()
