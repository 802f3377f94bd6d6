import gc
import weakref

import fufcc
import pytest

CLAUSE = {"cat": "clause", "subject": {"lex": "cat"}, "verb": {"lex": "purr"}}
REPORT = {"cat": "report"}


def test_solutions_come_as_sentences(load):
    tiny = load("std:tiny")
    assert tiny.realize_all({"cat": "np", "lex": "owl"}, limit=2) == ["The owl.", "An owl."]
    with pytest.raises(fufcc.NoResultError, match="does not unify"):
        tiny.realize({"cat": "npp"})


def test_a_solution_is_a_dict_and_an_input(load):
    tiny = load("std:tiny")
    fd = tiny.unify(CLAUSE)
    assert isinstance(fd, dict) and fd["subject"]["cat"] == "np"
    assert tiny.realize(fd) == tiny.realize(fd.text) == "The cat purrs."
    assert tiny.realize(tiny.unify(CLAUSE, select="subject")) == "The cat."
    with pytest.raises(ValueError, match="selects the leaf np"):
        tiny.unify(CLAUSE, select="subject cat")


def test_explain_names_the_cause():
    assert "did you mean `subject`" in fufcc.english.explain({"subjekt": "Ada", "verb": "sing"})


def test_options_make_another_grammar(load):
    tiny, wugs = load("std:tiny"), {"cat": "np", "lex": "wug", "number": "plural"}
    assert tiny.with_options(words={"wug": {"plural": "wuggen"}}).realize(wugs) == "The wuggen."
    assert tiny.realize(wugs) == "The wugs."


@pytest.mark.parametrize(
    ("options", "kind", "message"),
    [
        ({"sed": 1}, TypeError, "no option `sed`; it has .*seed"),
        ({"max_edges": 1}, TypeError, "no option `max_edges`"),
        ({"seed": 1.5}, ValueError, "`seed` must be an integer from 0"),
        ({"max_time": float("nan")}, ValueError, "`max_time` must be"),
        ({"morphology": "old"}, ValueError, "must be 'fuf' or 'modern', not 'old'"),
        ({"words": {"wug": "wuggen"}}, TypeError, "`words` must be a dict like"),
        ({"words": {"wug": {"plurl": "wuggen"}}}, ValueError, "plurl"),
        ({"callbacks": {"f": 1}}, TypeError, "`callbacks` must be a dict of functions"),
        ({"allow": ["ded-branch"]}, ValueError, "did you mean `dead-branch`"),
        ({"max_nesting": 0}, ValueError, "`max_nesting` must be from 1"),
    ],
)
def test_a_wrong_option_is_refused_at_once(options, kind, message):
    with pytest.raises(kind, match=message):
        fufcc.load("std:tiny", **options)


def test_a_flawed_sentence_warns_at_the_call_or_is_refused(load):
    grammar, input = load("loose.fuf"), {"cat": "s", "w": {"cat": "nuon", "lex": "cat"}}
    for call in grammar.realize, grammar.realize_all, lambda it: list(grammar.realize_many([it])):
        with pytest.warns(fufcc.FufccWarning, match="nuon") as caught:
            call(input)
        assert caught[0].filename == __file__
    with pytest.raises(fufcc.NoResultError, match="nuon"):
        grammar.with_options(strict=True).realize(input)


@pytest.mark.parametrize(
    ("cat", "options", "option"),
    [
        ("slow", {"max_steps": 1000}, "max_steps"),
        ("slow", {"max_steps": 10**30, "max_time": 0.05}, "max_time"),
        ("deep", {"max_steps": 10**30, "max_memory": 16}, "max_memory"),
    ],
)
def test_each_limit_names_its_option_and_the_grammar_goes_on(load, cat, options, option):
    grammar = load("runaway.fuf", **options)
    with pytest.raises(fufcc.LimitError, match=option):
        grammar.realize({"cat": cat})
    assert grammar.realize({"cat": "phrase", "lex": "still here"}) == "Still here."


def test_endless_solutions_meet_a_limit(load):
    grammar, input = load("endless.fuf"), {"cat": "list", "word": "la" * 50}
    assert [len(it.split()) for it in grammar.realize_all(input, limit=3)] == [1, 2, 3]
    with pytest.raises(fufcc.LimitError, match="past max_output"):
        grammar.with_options(max_output=1).realize_all(input)
    with pytest.raises(fufcc.LimitError, match="max_time"):
        grammar.with_options(max_time=0.1, max_output=1000).realize_all({**input, "word": "a"})


def test_a_callback_answers_fails_or_uses_its_own_grammar(load):
    def report(callback):
        return load("weather.fuf", callbacks={"look-outside": callback}).realize(REPORT)

    assert report(lambda path, fd: {"lex": path + fufcc.FD.from_text(fd)["cat"]}) == "{sky}report."
    assert report(lambda *_: '((lex "wet"))') == "Wet."
    with pytest.raises(fufcc.NoResultError):
        report(lambda *_: None)

    def look_twice(_path, fd):
        return {"lex": "wet" if "again" in fd else "so " + grammar.realize({**REPORT, "again": 1})}

    grammar = load("weather.fuf", callbacks={"look-outside": look_twice})
    assert grammar.realize(REPORT) == "So Wet."


def test_a_callback_may_give_an_empty_dict_or_a_number():
    sources = {"g.fuf": "((a ((b 1))) (a #(external empty)) (c #(external number)))"}
    callbacks = {"empty": lambda *_: {}, "number": lambda *_: 2.5}
    grammar = fufcc.load("g.fuf", sources=sources, callbacks=callbacks)
    assert grammar.unify({"d": 1}) == {"a": {"b": 1}, "c": 2.5, "d": 1}
    with pytest.raises(fufcc.GrammarError, match="not bool"):
        grammar.with_options(callbacks={**callbacks, "number": lambda *_: False}).unify({"d": 1})


def test_what_a_callback_raises_is_the_cause(load):
    def report(error):
        def fail(*_):
            raise error

        return load("weather.fuf", callbacks={"look-outside": fail}).realize(REPORT)

    with pytest.raises(fufcc.GrammarError, match="weather.fuf:2.*OSError: no window") as caught:
        report(OSError("no window"))
    assert isinstance(caught.value.__cause__, OSError)
    with pytest.raises(SystemExit):
        report(SystemExit())


def test_a_cycle_through_a_callback_is_collected(folder):
    class Owner:
        def __init__(self):
            self.grammar = fufcc.load(folder / "weather.fuf", callbacks={"look-outside": self.look})

        def look(self, *_):
            return None

    owner = weakref.ref(Owner())
    gc.collect()
    assert owner() is None
