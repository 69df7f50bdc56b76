"""Lists what the installed package promises, one promise a line.

Lines are cut so that a compatible change only adds some. Run as a program, it writes a new file.
"""

import dataclasses
import importlib
import importlib.metadata
import inspect
import sys

# Zarr 3 needs Python 3.11.
HAS_ZARR_3 = sys.version_info >= (3, 11)
MODULES = ["acz", "acz.numcodecs"] + ["acz.zarr"] * HAS_ZARR_3
Parameter = inspect.Parameter


def of_package():
    for name in MODULES:
        module = importlib.import_module(name)
        for member in module.__all__:
            yield from of_value(f"{name}.{member}", getattr(module, member))
    distribution = importlib.metadata.distribution("acz")
    for entry in distribution.entry_points:
        if entry.group == "zarr.codecs" and not HAS_ZARR_3:
            continue
        loaded = entry.load()
        yield f"entry point {entry.group}: {entry.name} = {loaded.__module__}.{loaded.__name__}"
    for extra in distribution.metadata.get_all("Provides-Extra"):
        yield f"extra {extra}"


def of_value(name, value):
    if inspect.isclass(value):
        yield from of_class(name, value)
    elif inspect.isroutine(value):
        yield from of_call(name, list(inspect.signature(value).parameters.values()))
    else:
        yield f"{name} is an attribute"


def of_class(name, value):
    yield f"{name} is a class"
    # What other packages' classes hold and derive from changes with their versions.
    own = [base for base in value.__mro__ if package(base) == package(value)]
    for base in {base for each in own for base in each.__bases__} - {object}:
        if not base.__name__.startswith("_"):
            yield f"{name} derives from {package(base)}.{base.__name__}"
    if dataclasses.is_dataclass(value):
        yield from (f"{name}.{field.name} is an attribute" for field in dataclasses.fields(value))

    members = {member for base in own for member in vars(base)}
    for member in sorted(members):
        found = inspect.getattr_static(value, member)
        if member.startswith("_") and member != "__init__":
            continue
        if inspect.isfunction(found):
            # All but `self`.
            parameters = list(inspect.signature(found).parameters.values())[1:]
            yield from of_call(f"{name}.{member}".removesuffix(".__init__"), parameters)
        elif member == "__init__" and package(found.__objclass__) == package(value):
            # A native one leaves its signature with the class.
            yield from of_call(name, list(inspect.signature(value).parameters.values()))
        else:
            yield from of_value(f"{name}.{member}", getattr(value, member))


def package(value):
    return value.__module__.split(".")[0]


def of_call(name, parameters):
    """`required` is listed whole, since one more would break every caller."""
    required = []
    for position, parameter in enumerate(parameters):
        if parameter.kind is Parameter.VAR_POSITIONAL:
            yield f"{name}() takes any number of arguments from position {position}"
        elif parameter.kind is Parameter.VAR_KEYWORD:
            yield f"{name}() takes any keywords"
        else:
            if parameter.kind is not Parameter.KEYWORD_ONLY:
                yield f"{name}() takes {parameter.name} at position {position}"
            if parameter.kind is not Parameter.POSITIONAL_ONLY:
                yield f"{name}() takes {parameter.name} by keyword"
            if parameter.default is Parameter.empty:
                required.append(parameter.name)
            else:
                yield f"{name}() has the default {parameter.name}={parameter.default!r}"
    yield f"{name}() requires: {' '.join(required)}".rstrip()


def broken(released, current):
    """The released lines that no longer hold."""
    current = set(current)
    required = dict(line.split(" requires:") for line in current if " requires:" in line)

    def holds(line):
        name, is_requirement, names = line.partition(" requires:")
        if is_requirement and name in required:
            return set(required[name].split()) <= set(names.split())
        return line in current

    return [line for line in released if not holds(line)]


if __name__ == "__main__":
    with open(sys.argv[1], "x", encoding="utf-8") as file:
        file.writelines(f"{line}\n" for line in sorted(set(of_package())))
