"""Realizers compiled with `fufcc --emit=cdylib`, through ctypes. Copy this file to use it."""

from __future__ import annotations

import ctypes
import json
import os
import weakref
from collections.abc import Callable, Iterator, Mapping
from ctypes import POINTER, byref, c_char_p, c_size_t, c_uint32, c_uint64, c_void_p
from enum import IntEnum

ABI_VERSION = 1
OK, NO_RESULT, GRAMMAR_ERROR = 0, 1, 5

FD = str | Mapping[str, object]
"""FUF's syntax or JSON as text, or a mapping that stands for a JSON object."""


class Option(IntEnum):
    STEP_LIMIT = 1
    MEMORY_LIMIT = 2
    INPUT_LIMIT = 3
    SEED = 4
    MORPHOLOGY = 5
    BK_CLASSES = 6


class FufError(Exception):
    """A status of fuf.h other than FUFCC_OK. `line` is 0 if the error has no place."""

    def __init__(self, status: int, message: str, line: int = 0, column: int = 0) -> None:
        super().__init__(f"{line}:{column}: {message}" if line else message)
        self.status, self.line, self.column = status, line, column


class _Error(ctypes.Structure):
    _fields_ = (
        ("status", c_uint32),
        ("message", c_char_p),
        ("offset", c_size_t),
        ("line", c_size_t),
        ("column", c_size_t),
    )


_Callback = ctypes.CFUNCTYPE(c_uint32, c_void_p, c_char_p, c_char_p, c_void_p)
_TEXT_OUT: list[type] = [c_void_p, POINTER(c_void_p), POINTER(c_size_t)]
_PARAMETERS: dict[str, list[type]] = {
    "fuf_grammar_free": [c_void_p],
    "fuf_new": [c_void_p, POINTER(c_void_p)],
    "fuf_free": [c_void_p],
    "fuf_error": [c_void_p],
    "fuf_read": [c_void_p, c_char_p, c_size_t],
    "fuf_next": [c_void_p],
    "fuf_sentence": _TEXT_OUT,
    "fuf_unified_fd": _TEXT_OUT,
    "fuf_set": [c_void_p, c_uint32, c_uint64],
    "fuf_add_word": [c_void_p, c_char_p, c_char_p, c_char_p],
    "fuf_register": [c_void_p, c_char_p, _Callback, c_void_p],
    "fuf_reply": [c_void_p, c_char_p, c_size_t],
}


def _encode(fd: FD) -> bytes:
    return (fd if isinstance(fd, str) else json.dumps(dict(fd))).encode()


def _terminated(name: str) -> bytes:
    if "\0" in name:
        raise ValueError(f"{name!r} has a NUL character")
    return name.encode()


class Grammar:
    """The library at `path`, which exports `name`_grammar. Threads may share it."""

    def __init__(self, path: str | os.PathLike[str], name: str) -> None:
        self.library = ctypes.CDLL(os.fspath(path))
        for function, parameters in _PARAMETERS.items():
            getattr(self.library, function).argtypes = parameters
        self.library.fuf_error.restype = POINTER(_Error)
        self.library.fufcc_status_text.restype = c_char_p
        self.handle = c_void_p()
        self.check(self.library[f"{name}_grammar"](ABI_VERSION, byref(self.handle)))
        weakref.finalize(self, self.library.fuf_grammar_free, self.handle)

    def check(self, status: int) -> None:
        if status != OK:
            raise FufError(status, self.library.fufcc_status_text(status).decode())


class Realizer:
    """Realizes one input at a time. Make one for each thread."""

    def __init__(self, grammar: Grammar) -> None:
        self._grammar, self._library = grammar, grammar.library
        self._handle = c_void_p()
        self._callbacks: dict[str, object] = {}
        grammar.check(self._library.fuf_new(grammar.handle, byref(self._handle)))
        weakref.finalize(self, self._library.fuf_free, self._handle)

    def realize(self, fd: FD) -> str:
        """The first sentence. An input that has none raises FufError."""
        self._solve(fd)
        return self._text("fuf_sentence")

    def unify(self, fd: FD) -> str:
        """The first solution, as an FD in FUF's syntax."""
        self._solve(fd)
        return self._text("fuf_unified_fd")

    def sentences(self, fd: FD) -> Iterator[str]:
        """Every solution's sentence. Give the realizer no other input meanwhile."""
        self._read(fd)
        while (status := self._library.fuf_next(self._handle)) != NO_RESULT:
            self._check(status)
            yield self._text("fuf_sentence")

    def set(self, option: Option, value: int) -> None:
        if not 0 <= value < 1 << 64:
            raise ValueError(f"{value} is out of range")
        self._check(self._library.fuf_set(self._handle, option, value))

    def add_word(self, word: str, feature: str, form: str) -> None:
        texts = map(_terminated, (word, feature, form))
        self._check(self._library.fuf_add_word(self._handle, *texts))

    def register(self, name: str, function: Callable[[str, str], FD | None]) -> None:
        """Binds a callback. `None` fails; an exception ends the search with its message."""
        library = self._library

        def call(_data: int, first: bytes, second: bytes, reply: int) -> int:
            try:
                answer = function(first.decode(), second.decode())
                if answer is None:
                    return NO_RESULT
                status, text = OK, _encode(answer)
            except BaseException as error:  # noqa: BLE001 - nothing may unwind into C
                status, text = GRAMMAR_ERROR, repr(error).encode()
            library.fuf_reply(reply, text, len(text))
            return status

        callback = _Callback(call)
        self._check(library.fuf_register(self._handle, _terminated(name), callback, None))
        self._callbacks[name.lower()] = callback

    def _read(self, fd: FD) -> None:
        text = _encode(fd)
        self._check(self._library.fuf_read(self._handle, text, len(text)))

    def _solve(self, fd: FD) -> None:
        self._read(fd)
        self._check(self._library.fuf_next(self._handle))

    def _text(self, function: str) -> str:
        text, length = c_void_p(), c_size_t()
        self._check(getattr(self._library, function)(self._handle, byref(text), byref(length)))
        return ctypes.string_at(text, length.value).decode()

    def _check(self, status: int) -> None:
        if status == OK:
            return
        error = self._library.fuf_error(self._handle).contents
        if error.status == status:
            raise FufError(status, error.message.decode(), error.line, error.column)
        self._grammar.check(status)
