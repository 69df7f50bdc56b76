"""Every name and argument that a release had is still there."""

import pytest
from interface import HAS_ZARR_3, broken, of_package, of_value
from releases import RELEASES


@pytest.mark.parametrize("release", RELEASES, ids=lambda release: release.name)
def test_the_released_interface_is_whole(release):
    released = (release / "interfaces" / "python.txt").read_text(encoding="utf-8").splitlines()
    released = [line for line in released if HAS_ZARR_3 or "acz.zarr." not in line]
    assert released
    lost = broken(released, of_package())
    assert not lost, "released, and now gone or changed:\n" + "\n".join(lost)


def breaks(before, after):
    return broken(list(of_value("name", before)), of_value("name", after))


def original(data, level=3, *, threads=1):
    pass


@pytest.mark.parametrize(
    "changed",
    [
        lambda data, level=3, extra=None, *, threads=1: None,
        lambda data, level=3, *, extra=None, threads=1: None,
        lambda data=b"", level=3, threads=1: None,
    ],
)
def test_a_compatible_signature_passes(changed):
    assert breaks(original, changed) == []


@pytest.mark.parametrize(
    ("changed", "lost"),
    [
        (lambda buffer, level=3, *, threads=1: None, "takes data by keyword"),
        (lambda data, /, level=3, *, threads=1: None, "takes data by keyword"),
        (lambda data, extra=0, level=3, *, threads=1: None, "takes level at position 1"),
        (lambda data, level=4, *, threads=1: None, "has the default level=3"),
        (lambda data, level=3: None, "takes threads by keyword"),
        (lambda data, level=3, *, extra, threads=1: None, "requires: data"),
    ],
)
def test_a_breaking_signature_fails(changed, lost):
    assert f"name() {lost}" in breaks(original, changed)


def test_a_class_must_keep_its_bases_methods_and_properties():
    class Before(ValueError):
        shape = property()

        def select(self, indexes):
            pass

    class Moved(Before):
        pass

    class After(Exception):
        def shape(self):
            pass

    assert breaks(Before, Moved) == []
    assert set(breaks(Before, After)) >= {
        "name derives from builtins.ValueError",
        "name.shape is an attribute",
        "name.select() takes indexes at position 0",
    }
