"""Half floats, and the tensors of other libraries."""

import ctypes
import pickle
import sys

import acz
import lane_cases
import numpy as np
import pytest
from lane_cases import gaussian
from test_batches import encode_batch
from test_cdfs import rising, round_trip
from test_coding import encode

_pointer = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)
# In a `DLTensor`, the type's code follows a pointer and three 32-bit integers.
TYPE_CODE, BFLOAT = ctypes.sizeof(ctypes.c_void_p) + 12, 4


class Packed:
    """A tensor that speaks DLPack alone."""

    def __init__(self, array, device=1, requires_grad=False):
        self.array, self.device, self.requires_grad = (
            np.array(array, order="K"),
            device,
            requires_grad,
        )

    def __dlpack__(self, **_):
        return self.array.__dlpack__()

    def __dlpack_device__(self):
        return self.device, 0


class LikeTorch(Packed):
    def __array__(self, dtype=None, copy=None):
        raise (RuntimeError if self.requires_grad else TypeError)("NumPy cannot have this tensor")

    def cpu(self):
        raise AssertionError("only the caller moves a tensor")


class Bfloat16(LikeTorch):
    def __init__(self, values):
        super().__init__((np.asarray(values, "f4").view("u4") >> np.uint32(16)).astype("u2"))

    def __dlpack__(self, **_):
        capsule = self.array.__dlpack__()
        ctypes.c_uint8.from_address(_pointer(capsule, b"dltensor") + TYPE_CODE).value = BFLOAT
        return capsule


def single(values):
    return np.asarray(values, "f4")


FORMS = {
    "float16": lambda values: np.asarray(values, "f2"),
    "dlpack": lambda values: Packed(single(values)),
    "dlpack float16": lambda values: Packed(np.asarray(values, "f2")),
    "bfloat16": Bfloat16,
    "transposed bfloat16": lambda values: Bfloat16(np.array(values, order="F")),
}
EACH_FORM = pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)

# Every one of these types holds them exactly.
random = np.random.default_rng(1)
ROWS, SYMBOLS = random.integers(1, 128, (100, 20)) / 128, random.integers(0, 2, 100)
COLUMN = ROWS[:, 0]
MODELS = {
    "curve": lambda form: gaussian(form(-COLUMN), form(ROWS[:, 1])),
    "scalars": lambda form: gaussian(form(0.25), form(2)),
    "bernoulli": lambda form: acz.Bernoulli(form(COLUMN)),
    "binomial": lambda form: acz.Binomial(form(SYMBOLS + 3), form(COLUMN)),
    "probabilities": lambda form: acz.Categorical(form(ROWS)),
    "logits": lambda form: acz.Categorical(logits=form(np.where(ROWS < 0.1, -np.inf, 8 * ROWS))),
    "shared": lambda form: acz.Categorical(logits=form(ROWS[0])),
    "cdf": lambda form: acz.Cdf(form(np.sort(ROWS))),
    "mixture": lambda form: acz.Mixture(
        acz.Laplace, form(ROWS), form(ROWS[0]), form(1), support=(0, 3)
    ),
    "custom": lambda form: acz.CustomCdf(rising, form(COLUMN), support=(0, 3)),
    "tables": lambda form: acz.Tables(
        form([[0, 1, 4, 0], [0, 2, 3, 9]]), form([0, -1]), form([3, 4])
    ).select(form(1 - SYMBOLS)),
    "adaptive": lambda form: acz.Adaptive(2, 2, counts=form([3, 9])).select(form(SYMBOLS)),
    "bits": lambda form: acz.AdaptiveBit(2, probability=form([0.25, 0.5])).select(form(SYMBOLS)),
}


@EACH_FORM
@pytest.mark.parametrize("name", MODELS)
def test_equal_values_give_the_bytes_of_float32(name, form):
    make = MODELS[name]
    code = encode(make(single), SYMBOLS)
    assert encode(make(form), form(SYMBOLS)) == code
    assert encode(pickle.loads(pickle.dumps(make(form))), SYMBOLS) == code
    assert np.array_equal(acz.Decoder(code).decode(make(form), 100), SYMBOLS)
    if name not in ("adaptive", "bits"):
        lanes = lane_cases.round_trip(make(form), SYMBOLS)
        assert lanes == lane_cases.encode(make(single), form(SYMBOLS))


@EACH_FORM
def test_a_mask_may_be_a_tensor(form):
    codes = encode_batch(gaussian(), [1, 2], [False, True])
    encoder = acz.BatchEncoder(2)
    encoder.encode(gaussian(), form([1, 2]), form([0, 1]))
    assert encoder.finish() == codes


@EACH_FORM
def test_a_vectorized_cdf_may_return_a_tensor(form):
    models = [
        acz.CustomCdf(lambda x, to=to: to(x / 8), support=(0, 7), vectorized=True)
        for to in (form, single)
    ]
    assert round_trip(models[0], SYMBOLS) == encode(models[1], SYMBOLS)


def test_every_finite_half_float_is_read_exactly():
    patterns = np.arange(1, 0x7F80, dtype="u4")
    halves, bfloats = patterns[:0x7BFF].astype("u2").view("f2"), (patterns << 16).view("f4")
    for given, values in [(halves, halves.astype(float)), (Bfloat16(bfloats), bfloats)]:
        zeros = np.zeros(len(values), int)
        assert round_trip(gaussian(0.5, given), zeros) == encode(gaussian(0.5, values), zeros)


@EACH_FORM
def test_errors_name_the_values_of_a_tensor(form):
    with pytest.raises(ValueError, match="at index 1: the symbol 12 is outside"):
        encode(gaussian(), form([0, 12]))
    with pytest.raises(ValueError, match=r"at index 1: symbols must fit int64 exactly, not 0\.5"):
        encode(gaussian(), form([0, 0.5]))
    with pytest.raises(ValueError, match=r"at index 1: .* pass them as logits="):
        encode(acz.Categorical(form([[1, 1], [1, -1]])), [0, 0])
    with pytest.raises(ValueError, match="pass their sigmoid"):
        encode(acz.Bernoulli(form(2)), 0)


@pytest.mark.parametrize(
    ("tensor", "message"),
    [
        (LikeTorch([1], device=2), "is not on the CPU: pass tensor.cpu()"),
        (LikeTorch([1], requires_grad=True), "has gradients: pass tensor.detach()"),
        (
            LikeTorch([1], device=2, requires_grad=True),
            "has gradients and is not on the CPU: pass tensor.detach().cpu()",
        ),
        (Packed([1], device=2), "is not on the CPU: pass tensor.cpu(), or in CuPy tensor.get()"),
    ],
)
def test_a_tensor_that_cannot_be_read_says_what_to_pass(tensor, message):
    for use in [gaussian, acz.Categorical, acz.Tables, lambda it: encode(gaussian(), it)]:
        with pytest.raises(TypeError) as caught:
            use(tensor)
        assert str(caught.value) == f"the tensor {message}"


def test_a_tensor_that_negates_on_reading_is_not_taken_for_its_memory():
    class Negated(Packed):
        """As torch's `z.conj().imag`, whose capsule holds the values before negation."""

        def __array__(self, dtype=None, copy=None):
            raise RuntimeError("Can't call numpy() on Tensor that has negative bit set.")

        def is_neg(self):
            return True

        def resolve_neg(self):
            return Packed(-self.array)

    try:
        model = gaussian(Negated([2.0]))
    except (TypeError, RuntimeError):
        return
    assert encode(model, [0]) == encode(gaussian(-2), [0])


@pytest.mark.parametrize("form", [Packed, Bfloat16])
def test_a_model_holds_a_tensors_memory_without_a_copy_or_a_leak(form):
    tensor = form([1.0, 0.0])
    references = sys.getrefcount(tensor.array)
    model = acz.Categorical(tensor)
    tensor.array[:] = tensor.array[::-1].copy()
    assert len(encode(model, [1] * 100)) == 4
    held = sys.getrefcount(tensor.array)
    del model
    left = sys.getrefcount(tensor.array)
    assert held > left == references


def test_other_records_of_two_bytes_are_not_taken_for_bfloat16():
    for dtype in ["V2", [("value", "u2")]]:
        with pytest.raises(TypeError, match="must be real numbers"):
            gaussian(np.zeros(2, dtype))
