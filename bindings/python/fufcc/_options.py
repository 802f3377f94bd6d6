"""The options of a grammar, and the C options that they become."""

import math
import numbers
from collections.abc import Callable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypedDict

Callback = Callable[[str, str], object]
"""A function that a grammar leaves to its host. Its arguments are text in FUF's syntax: for an
external, the path of the node and the whole FD so far; for a procedural type, the two values. It
gives a dict, a number or such text; or None, which fails the branch."""


class Options(TypedDict, total=False):
    """How a grammar runs. `max_time` is in seconds, and the sizes are in MiB."""

    seed: int
    strict: bool
    morphology: Literal["fuf", "modern"]
    bk_classes: bool
    words: Mapping[str, Mapping[str, str]]
    callbacks: Mapping[str, Callback]
    max_steps: int
    max_time: float
    max_memory: int
    max_input: int
    max_output: int
    max_constituents: int
    max_edges: int


class SourceOptions(TypedDict, total=False):
    """How sources are read. Most are the command's options of the same names."""

    sources: Mapping[str, str]
    call: Sequence[str]
    root: str
    allow: Sequence[str]
    deny: Sequence[str]
    encoding: str
    max_source: int
    max_nesting: int
    max_evaluation: int
    max_expansion: int
    max_types: int


class LoadOptions(Options, SourceOptions, total=False):
    """Both kinds."""


class _Number(NamedTuple):
    name_in_c: str
    code: int
    unit: int = 1
    least: float = 0
    most: float = math.inf


_MIB = 2**20
_MOST = 2**64 - 1
_NUMBERS = {
    "fuf": {
        "max_steps": _Number("FUF_STEP_LIMIT", 1),
        "max_memory": _Number("FUF_MEMORY_LIMIT", 2, _MIB, 8, 2000),
        "max_input": _Number("FUF_INPUT_LIMIT", 3, _MIB, 1, 1000),
        "seed": _Number("FUF_SEED", 4, most=_MOST),
        "max_time": _Number("FUF_TIME_LIMIT", 7, 1000),
        "max_output": _Number("FUF_OUTPUT_LIMIT", 8, _MIB, 1, 1000),
        "max_constituents": _Number("FUF_CONSTITUENT_LIMIT", 9, 1, 1, 2**32 - 1),
    },
    "ale": {
        "max_steps": _Number("ALE_STEP_LIMIT", 1),
        "max_memory": _Number("ALE_MEMORY_LIMIT", 2, _MIB, 8, 2000),
        "max_edges": _Number("ALE_EDGE_LIMIT", 3, most=2**32 - 1),
    },
    "patti": {},
}

# FUF's options that are a choice: the C number, and the values in the order of their codes.
_CHOICES: dict[str, tuple[int, Sequence[object]]] = {
    "morphology": (5, ("fuf", "modern")),
    "bk_classes": (6, (False, True)),
    "strict": (10, (False, True)),
}


def settings_of(language: str, options: Mapping[str, Any]) -> list[tuple[int, int]]:
    """The arguments of `fuf_set` or `ale_set`. It refuses an option that the language lacks."""
    limits = _NUMBERS[language]
    known = [*_CHOICES, "words", "callbacks", *limits] if language == "fuf" else [*limits]
    settings = []
    for name, value in options.items():
        if name not in known:
            others = ", ".join(known) or "none"
            raise TypeError(f"this grammar has no option `{name}`; it has {others}")
        if name in limits:
            _, code, unit, least, most = limits[name]
            is_number: bool = isinstance(
                value, numbers.Integral if name == "seed" else numbers.Real
            )
            if not (is_number and least <= value <= most):
                kind = "an integer" if name == "seed" else "a number"
                raise ValueError(f"`{name}` must be {kind} from {least} to {most}, not {value!r}")
            settings.append((code, math.ceil(min(value * unit, _MOST))))
        elif name in _CHOICES:
            code, values = _CHOICES[name]
            if value not in values:
                raise ValueError(f"`{name}` must be {values[0]!r} or {values[1]!r}, not {value!r}")
            settings.append((code, values.index(value)))
        elif name == "callbacks" and not _has_only(value, callable):
            raise TypeError("`callbacks` must be a dict of functions, by their names in Lisp")
        elif name == "words" and not _has_only(value, lambda it: isinstance(it, Mapping)):
            raise TypeError('`words` must be a dict like {"dive": {"past": "dove"}}')
    return settings


def _has_only(value: object, is_fit: Callable[[object], bool]) -> bool:
    return isinstance(value, Mapping) and all(map(is_fit, value.values()))


def with_own_names(message: str) -> str:
    """A message of the C interface, with the names that the options have here."""
    for limits in _NUMBERS.values():
        for name, number in limits.items():
            message = message.replace(number.name_in_c, name)
    return message
