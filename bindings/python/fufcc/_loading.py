"""From the names of files to compiled code, and to what a pickle keeps of it."""

import json
import os
from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from typing import Any

from ._native import Compiled

File = str | os.PathLike[str]

Origin = str | bytes
"""The driver's recipe, with the sources in it; or the bytes of a library."""

ENGLISH = json.dumps({"files": ["std:english"]})

_BINARY_STARTS = (b"\x7fELF", b"!<ar", b"\0asm")


def recipe_of(files: Sequence[File], options: Mapping[str, Any]) -> str:
    names = [os.fspath(file) for file in files]
    sources = {os.fspath(name): text for name, text in options.get("sources", {}).items()}
    return json.dumps({"files": names, **options, **({"sources": sources} if sources else {})})


def load(files: Sequence[File], options: Mapping[str, Any]) -> tuple[Compiled, Origin]:
    binary = next((file for file in files if _is_binary(file)), None)
    if binary is None:
        recipe = recipe_of(files, options)
        if recipe == ENGLISH:
            return reopen(recipe), recipe
        compiled = Compiled.from_recipe(recipe)
        return compiled, compiled.recipe or recipe
    if len(files) > 1 or options:
        raise ValueError("a compiled library is loaded alone, and with no options for sources")
    with open(binary, "rb") as stream:
        library = stream.read()
    try:
        return reopen(library), library
    except ValueError as error:
        raise ValueError(f"cannot load {os.fspath(binary)}: {error}") from None


def _is_binary(file: File) -> bool:
    # Looking into a pipe would use it up, and the driver reports a file that cannot be read.
    if not os.path.isfile(os.fspath(file)) or not os.access(file, os.R_OK):
        return False
    with open(file, "rb") as stream:
        return stream.read(4) in _BINARY_STARTS


@lru_cache(maxsize=8)
def reopen(origin: Origin) -> Compiled:
    """The cache serves a worker process that is sent the same grammar with each task."""
    if isinstance(origin, bytes):
        return Compiled.from_library(origin)
    return (
        (Compiled.english() or english_source())
        if origin == ENGLISH
        else Compiled.from_recipe(origin)
    )


@cache
def english_source() -> Compiled:
    return Compiled.from_recipe(ENGLISH)
