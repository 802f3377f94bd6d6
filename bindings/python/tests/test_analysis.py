import json
import re

import fufcc
import pytest
from spacy.tokens import Doc
from spacy.vocab import Vocab

CATS = fufcc.Span(
    pattern="NP",
    sentence=1,
    start=2,
    end=5,
    words=("the", "old", "cats"),
    captures={"det": (2, 3), "head": (4, 5)},
    output="NP[Number=Plur]",
)


def test_a_parse_is_the_command_s_json_with_a_tree(load, command):
    def words(node):
        return (
            [it for part in node["daughters"] for it in words(part)]
            if "rule" in node
            else [node["word"]]
        )

    (parse,) = load("std:typed-english").parse("the dog barks")
    assert words(parse.pop("tree")) == ["the", "dog", "barks"]
    printed = command("run", "std:typed-english", "--output=json", input="the dog barks")
    assert [parse] == json.loads(printed)["parses"]


def test_only_an_unknown_word_or_a_limit_is_a_failure(load):
    grammar = load("std:typed-english")
    assert grammar.parse(["dog", "the", "barks"]) == []
    with pytest.raises(fufcc.NoResultError, match="wug"):
        grammar.parse("the wug barks")
    with pytest.raises(fufcc.LimitError, match="max_edges"):
        grammar.with_options(max_edges=1).parse("the dog barks")
    with pytest.raises(TypeError, match="this is an ALE grammar .* needs a FUF grammar"):
        grammar.realize({})


def test_text_and_tuples_give_the_same_spans(load):
    grammar = load("groups.pat")
    assert grammar.match("Look/VERB\nSee/VERB the/DET old/ADJ cats/NOUN+Plur") == [CATS]
    second = [("See", "VERB"), ("the", "DET"), ("old", "ADJ"), ("cats", "NOUN", {"Number": "Plur"})]
    assert grammar.match([[("Look", "VERB")], second]) == [CATS]
    assert [span.text for span in grammar.match(zip(["a", "cat"], ["DT", "NN"], strict=True))] == [
        "a cat"
    ]
    assert grammar.match([]) == []


def test_odd_tokens_keep_their_places_and_forms(load):
    tokens = [("\n", "X"), ("", "X"), ("#", "X"), ("a\tb", "NOUN"), ("is", "AUX", "", "be")]
    spans = load("groups.pat").match([[], tokens])
    assert [(it.sentence, it.start, it.text) for it in spans] == [(1, 3, "a\tb"), (1, 4, "is")]


def test_spans_index_a_spacy_doc(load):
    doc = Doc(
        Vocab(),
        words=["Be", "\n", "the", "old", "cats"],
        pos=["VERB", "SPACE", "DET", "ADJ", "NOUN"],
        lemmas=["be", "\n", "the", "old", "cat"],
        morphs=["", "", "", "", "Number=Plur"],
        heads=[0, 4, 4, 4, 4],
        deps=["ROOT", "dep", "det", "amod", "ROOT"],
    )
    grammar = load("groups.pat")
    be, cats = grammar.match(doc)
    assert (be.pattern, cats, doc[cats.start : cats.end].text) == ("Be", CATS, "the old cats")
    assert [(span.start, span.text) for span in grammar.match(doc[3:])] == [(0, "old cats")]


def test_a_malformed_token_has_its_place(load):
    grammar = load("groups.pat")
    for tokens, path in [
        ([("a", "DET"), ("cat",)], (1,)),
        (["a", "cat"], (0,)),
        ([[("cat", "NOUN", "plural")]], (0, 0)),
    ]:
        with pytest.raises(fufcc.InputError) as caught:
            grammar.match(tokens)
        assert caught.value.path == path
    with pytest.raises(fufcc.InputError, match="^2:1: "):
        grammar.match("a/DET\ncat", format="tagged")


def shown(html):
    return re.sub("<style>.*?</style>|<[^>]*>", " ", html, flags=re.DOTALL).split()


def test_a_parse_draws_its_tree_and_structure():
    parses = fufcc.load("std:typed-english").parse("the dog barks")
    texts = shown(parses[0]._repr_html_())
    assert {parses[0]["tree"]["rule"], "barks", *parses[0]["structure"]["features"]} <= set(texts)
    assert shown(parses._repr_html_()) == texts


def test_an_fd_draws_itself_and_its_words_stay_text():
    fd = fufcc.load("std:tiny").unify({"cat": "np", "lex": "<img>", "<b>": {"$ref": "cat"}})
    assert {"lex", "&lt;img&gt;", "&lt;b&gt;", "pattern"} <= set(shown(fd._repr_html_()))
