"""The codes and pickles that each release wrote still give their symbols."""

import pickle

import acz
import numpy as np
import pytest
from pinned_models import CODES, MODELS, SEAL, UNRELEASED, VALUES
from releases import label, pins

# One case codes under the first of several tables.
pytestmark = pytest.mark.filterwarnings("ignore:without select")


def assert_decodes(code, model, symbols, **keywords):
    decoder = acz.Decoder(code, **keywords)
    assert np.array_equal(decoder.decode(model, symbols.shape), symbols)
    assert decoder.decode_bits(64) == SEAL
    assert decoder.finish() == len(code)


@pytest.mark.parametrize("path", pins("codes", CODES.keys() - UNRELEASED), ids=label)
def test_a_code_decodes(path):
    model, keywords = CODES[path.name]
    make, symbols = MODELS[model]
    assert_decodes(path.read_bytes(), make(), symbols, **keywords)


@pytest.mark.skipif(np.__version__.startswith("1."), reason="the pickles hold arrays of NumPy 2")
@pytest.mark.parametrize("path", pins("models", MODELS.keys() - UNRELEASED), ids=label)
def test_a_pickled_model_decodes_its_code(path):
    make, symbols = MODELS[path.name]
    model = pickle.loads(path.read_bytes())
    assert type(model) is type(make())
    assert_decodes((path.parents[1] / "codes" / path.name).read_bytes(), model, symbols)


@pytest.mark.parametrize("path", pins("values", VALUES), ids=label)
def test_a_pickled_value_loads(path):
    found, expected = pickle.loads(path.read_bytes()), VALUES[path.name]
    assert (repr(found), vars(found)) == (repr(expected), vars(expected))


def test_every_public_model_has_a_case():
    public = [getattr(acz, name) for name in acz.__all__]
    models = {each for each in public if isinstance(each, type) and issubclass(each, acz.Model)}
    assert models - {type(make()) for make, _ in MODELS.values()} == {acz.Model}
