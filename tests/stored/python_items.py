"""Prints a line for each thing that a caller of `ratchet_sat` can rely on."""

import dataclasses
import enum
import inspect
from collections.abc import Callable, Iterator
from typing import Any, is_typeddict

import ratchet_sat


def parameters(name: str, function: Callable[..., object]) -> Iterator[str]:
    required = []
    for position, parameter in enumerate(inspect.signature(function).parameters.values()):
        if parameter.kind is parameter.VAR_KEYWORD:
            yield f"{name} takes Options"
            continue
        yield f"{name} takes {parameter.name}"
        if parameter.kind is not parameter.KEYWORD_ONLY:
            yield f"{name} has {parameter.name} at position {position}"
        if parameter.default is parameter.empty:
            required.append(parameter.name)
        else:
            yield f"{name} has the default {parameter.name}={parameter.default!r}"
    yield f"{name} requires {', '.join(required)}"


def members(name: str, item: Any) -> Iterator[str]:
    for base in item.__mro__[1:]:
        if base.__name__ in ratchet_sat.__all__ or base in (str, Exception):
            yield f"{name} is a {base.__name__}"
    if issubclass(item, enum.Enum):
        yield from (f"{name}.{member.name} is {member.value!r}" for member in item)
    elif is_typeddict(item):
        yield from (f"{name} has {key}" for key in item.__annotations__)
    elif dataclasses.is_dataclass(item):
        yield from (f"{name}.{field.name}" for field in dataclasses.fields(item))
    elif issubclass(item, Exception):
        own = set(dir(item("a message"))) - set(dir(Exception))
        yield from (f"{name}.{field}" for field in sorted(own) if not field.startswith("_"))
        yield from parameters(name, item)


def items() -> Iterator[str]:
    for name in ratchet_sat.__all__:
        yield name
        item = getattr(ratchet_sat, name)
        if inspect.isclass(item):
            yield from members(name, item)
        elif callable(item):
            yield from parameters(name, item)


if __name__ == "__main__":
    print(*items(), sep="\n")
