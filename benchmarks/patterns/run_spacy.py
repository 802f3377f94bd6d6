"""Finds noun groups in CoNLL-U with spaCy's Matcher. Prints the spans' count and the CPU seconds.

Only the matching is timed. Matcher has no groups, so the pattern is written out for each number of
conjunctions, up to the first argument.
"""

import sys
import time

from spacy.matcher import Matcher
from spacy.tokens import Doc
from spacy.vocab import Vocab

# Documents of many sentences spare Matcher its cost for each call.
WORDS_IN_A_DOCUMENT = 1000


def patterns(conjunctions: int) -> list[list[dict[str, object]]]:
    adjectives: dict[str, object] = {"POS": "ADJ", "OP": "+"}
    nouns: dict[str, object] = {"POS": {"IN": ["NOUN", "PROPN"]}, "OP": "+"}
    joined: list[dict[str, object]] = [adjectives, {"POS": "CCONJ"}]
    plain: list[dict[str, object]] = [{"POS": "ADJ", "OP": "*"}, nouns]
    return [plain] + [joined * n + [adjectives, nouns] for n in range(1, conjunctions + 1)]


def main() -> None:
    vocab = Vocab()
    matcher = Matcher(vocab)
    matcher.add("NG", patterns(int(sys.argv[1])), greedy="LONGEST")
    words: list[str] = []
    tags: list[str] = []
    spans, seconds = 0, 0.0

    def match() -> None:
        nonlocal spans, seconds
        document = Doc(vocab, words=words, pos=tags)
        start = time.process_time()
        spans += len(matcher(document))
        seconds += time.process_time() - start
        words.clear()
        tags.clear()

    for line in sys.stdin:
        columns = line.split("\t", 4)
        if columns[0].isdigit():
            words.append(columns[1])
            tags.append(columns[3])
        elif line.isspace():
            words.append("|")
            tags.append("X")
            if len(words) >= WORDS_IN_A_DOCUMENT:
                match()
    match()
    print(spans, seconds)


if __name__ == "__main__":
    main()
