"""All that can go wrong with a grammar or an input. A wrong call is a TypeError or a ValueError."""

import json
from collections.abc import Sequence
from typing import Any

from ._options import with_own_names


class FufccError(Exception):
    """It prints as its reason, after its place."""

    reason: str
    file: str | None = None
    """The source that is at fault."""
    line: int | None = None
    """In a text, from 1; as is `column`."""
    column: int | None = None
    path: tuple[object, ...] | None = None
    """In a dict: the keys that lead to the fault."""
    index: int | None = None
    """In `realize_many`: the number of the input, from 0."""

    def __init__(self, reason: str) -> None:
        super().__init__(reason)
        self.reason = reason

    def __str__(self) -> str:
        if self.path:
            keys = ("…", *self.path[-20:]) if len(self.path) > 20 else self.path
            return f"at {'.'.join(map(str, keys))}: {self.reason}"
        return f"{self.line}:{self.column}: {self.reason}" if self.line else self.reason


class CompileError(FufccError):
    """The grammar has errors. It prints them in their source, and its place is the first one's."""

    diagnostics: Sequence[dict[str, Any]] = ()
    """As `fufcc check --json` prints them."""

    def __str__(self) -> str:
        return str(self.args[0])


class InputError(FufccError, ValueError):
    """The input is malformed."""


class NoResultError(FufccError):
    """The input is well formed, but the grammar has nothing for it."""


class LimitError(FufccError):
    """The work met a limit."""


class GrammarError(FufccError):
    """The grammar or a callback went wrong as it ran. What a callback raised is the `__cause__`."""


class InternalError(FufccError):
    """The system refused something, or fufcc has a bug."""


class FufccWarning(UserWarning):
    """Something is doubtful about a grammar, or about a sentence that was given all the same."""


def make(
    kind: str,
    message: str,
    line: int | None = None,
    column: int | None = None,
    path: Sequence[object] | None = None,
    diagnostics: str = "",
) -> Exception:
    """The exception for a failure of the native part."""
    if kind == "compile":
        return _compile_error(message, diagnostics)
    if kind in ("usage", "argument"):
        return ValueError(message)
    error = {
        "input": InputError,
        "no-result": NoResultError,
        "limit": LimitError,
        "grammar": GrammarError,
        "system": InternalError,
    }[kind](with_own_names(message) if kind == "limit" else message)
    error.line, error.column = line, column
    error.path = None if path is None else tuple(path)
    return error


def _compile_error(rendered: str, json_lines: str) -> CompileError:
    error = CompileError(rendered)
    error.diagnostics = [json.loads(line) for line in json_lines.split("\n") if line]
    first = next(found for found in error.diagnostics if found["severity"] == "error")
    error.reason = first["message"]
    for label in first["labels"][:1]:
        error.file, error.line, error.column = (
            label["file"],
            label["start"]["line"],
            label["start"]["column"],
        )
    return error
