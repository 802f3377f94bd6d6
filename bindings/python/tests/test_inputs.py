import collections
import decimal
import enum
import fractions
import json
import pickle
import types

import fufcc
import numpy
import pytest

ADA = {"subject": "Ada", "verb": "sing"}


@pytest.mark.parametrize(
    "input",
    [ADA, json.dumps(ADA), '((subject "Ada") (verb "sing"))', types.MappingProxyType(ADA)],
)
def test_an_input_is_a_mapping_or_text(input):
    assert fufcc.realize(input) == "Ada sings."


def test_each_kind_of_value_keeps_its_meaning():
    class Tense(str, enum.Enum):
        PAST = "past"

    subject = ("Zoë", '李"', "\N{CAT}")
    input = {
        "subject": subject,
        "verb": "sing",
        "negated": True,
        "object": None,
        "tense": Tense.PAST,
    }
    assert fufcc.realize(input) == 'Zoë, 李" and \N{CAT} did not sing.'


@pytest.mark.parametrize(
    ("value", "plain"),
    [
        (numpy.int64(3), 3),
        (numpy.float32(2.5), 2.5),
        (fractions.Fraction(5, 2), 2.5),
        (decimal.Decimal(3), 3),
        (decimal.Decimal("2.5"), 2.5),
    ],
)
def test_other_kinds_of_number_count(value, plain):
    sentence = fufcc.realize({"noun": "cup", "count": value})
    assert sentence == fufcc.realize({"noun": "cup", "count": plain})


@pytest.mark.parametrize(
    ("value", "reason"),
    [
        (float("nan"), "NaN has no meaning in an FD"),
        ({"Bob"}, "a value of type set has no meaning in an FD"),
        (b"Bob", "a value of type bytes has no meaning in an FD"),
        (
            collections.namedtuple("Row", "noun")("cat"),
            "a value of type Row has no meaning in an FD",
        ),
        (10**50, "this integer is too large: give it as a str"),
        ("\ud800", "the text has half of a surrogate pair"),
    ],
)
def test_a_value_with_no_meaning_is_refused_with_its_keys(value, reason):
    with pytest.raises(fufcc.InputError) as caught:
        fufcc.realize({"verb": "sing", "subject": ["Ada", value]})
    assert (str(caught.value), caught.value.path) == (f"at subject.1: {reason}", ("subject", 1))


def test_what_is_no_fd_is_refused():
    cycle = {"verb": "sing"}
    cycle["object"] = (cycle,)
    for input, reason in [
        (cycle, "this input holds itself"),
        ({"subject": {1: "a"}}, "at subject.1: a key must be a str"),
        ([ADA], "an input is a dict or a str, not list"),
        (None, "an input is a dict or a str, not NoneType"),
        ("", "the text has no FD"),
    ]:
        with pytest.raises(fufcc.InputError, match=reason):
            fufcc.realize(input)


def test_a_malformed_text_has_its_place_even_after_pickling():
    with pytest.raises(fufcc.InputError) as caught:
        fufcc.realize('((subject "Ada")\n (verb))')
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.line, error.column, str(error)) == (2, 7, f"2:7: {caught.value.reason}")


def test_a_fault_in_a_dict_is_placed_by_keys():
    with pytest.raises(fufcc.InputError) as caught:
        fufcc.realize({"verb": "\N{CAT}é", "subject": {"$rf": "a"}, "tense": "past"})
    assert (caught.value.path, caught.value.line) == (("subject", "$rf"), None)


def test_an_input_may_nest_deeper_than_any_stack():
    input = {"noun": "cat"}
    for _ in range(20_000):
        input = {"unknown": input}
    with pytest.raises(fufcc.NoResultError):
        fufcc.realize(input)
