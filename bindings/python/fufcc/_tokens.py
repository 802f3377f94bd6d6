"""Tuples and spaCy's tokens as CoNLL-U, which is what a matcher reads."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any, Protocol

from .errors import make

Token = Sequence[str | Mapping[str, str]]
"""A form and a tag; then perhaps features, as a dict or as `Case=Nom|Number=Sing`; then a lemma."""


class SpacyTokens(Protocol):
    """A spaCy `Doc` or `Span`."""

    @property
    def text_with_ws(self) -> str: ...

    def __iter__(self) -> Iterator[Any]: ...


Tagged = str | Iterable[Token] | Iterable[Iterable[Token]] | SpacyTokens

# The form, lemma, tag, fine tag, features and dependency.
_Columns = tuple[str, str, str, str, str, str]

_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_FEATURES = re.compile(r"_|([^|=]+=[^|]+(\|[^|=]+=[^|]+)*)?")


def to_conllu(tokens: object) -> tuple[str, list[str], list[int]]:
    """The text; the form of each token as it was given; and the number of each sentence in it."""
    sentences = _of_spacy(tokens) if hasattr(tokens, "text_with_ws") else _of_tuples(tokens)
    lines = []
    for sentence in sentences:
        for number, token in enumerate(sentence, 1):
            form, lemma, tag, fine, features, relation = (
                _CONTROL.sub(" ", it) or "_" for it in token
            )
            lines.append(
                f"{number}\t{form}\t{lemma}\t{tag}\t{fine}\t{features}\t_\t{relation}\t_\t_"
            )
        lines.append("")
    forms = [token[0] for sentence in sentences for token in sentence]
    return "\n".join(lines), forms, [number for number, it in enumerate(sentences) if it]


def _of_spacy(tokens: Any) -> list[list[_Columns]]:
    sentences: list[list[_Columns]] = []
    for token in tokens:
        if token.is_sent_start or not sentences:
            sentences.append([])
        # Universal Dependencies writes spaCy's ROOT in small letters.
        relation = "root" if token.dep_ == "ROOT" else token.dep_
        tag = token.pos_ or token.tag_
        sentences[-1].append(
            (token.text, token.lemma_, tag, token.tag_, str(token.morph), relation)
        )
    return sentences


def _of_tuples(tokens: object) -> list[list[_Columns]]:
    items = [_listed(item, [index]) for index, item in enumerate(_listed(tokens, []))]
    if not items or (items[0] and isinstance(items[0][0], str)):
        return [[_columns(token, [index]) for index, token in enumerate(items)]]
    return [
        [_columns(token, [number, index]) for index, token in enumerate(sentence)]
        for number, sentence in enumerate(items)
    ]


def _listed(items: object, path: list[int]) -> list[Any]:
    if not isinstance(items, Iterable) or isinstance(items, (str, bytes, Mapping)):
        wanted = "a token, such as ('dogs', 'NOUN')" if path else "tagged text or a list of tokens"
        raise make("input", f"expected {wanted}, not {type(items).__name__}", path=path)
    return list(items)


def _columns(token: object, path: list[int]) -> _Columns:
    given = _listed(token, path)
    if len(given) > 2 and isinstance(given[2], Mapping):
        given[2] = "|".join(f"{name}={value}" for name, value in given[2].items())
    if not 2 <= len(given) <= 4 or not all(isinstance(column, str) for column in given):
        raise make(
            "input", "a token is (form, tag), and then perhaps features and a lemma", path=path
        )
    form, tag, features, lemma = [*given, "", ""][:4]
    if not _FEATURES.fullmatch(features):
        raise make("input", f"`{features}` is not of the form Name=Value|Name=Value", path=path)
    return form, lemma, tag, tag, features, ""
