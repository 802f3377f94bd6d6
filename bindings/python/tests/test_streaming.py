import itertools
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import fufcc
import pytest

ADA = {"subject": "Ada", "verb": "sing"}

each_thread_count = pytest.mark.parametrize("threads", [1, 3])


def cats(counts):
    return ({"noun": "cat", "count": count} for count in counts)


@each_thread_count
def test_an_endless_stream_gives_its_results_in_order(threads):
    sentences = fufcc.realize_many(cats(itertools.count(2)), threads=threads)
    assert list(itertools.islice(sentences, 2000)) == list(map(fufcc.realize, cats(range(2, 2002))))


def test_a_batch_of_one_reads_nothing_ahead():
    numbers = itertools.count(2)
    assert len(list(itertools.islice(fufcc.realize_many(cats(numbers), batch_size=1), 5))) == 5
    assert next(numbers) == 7


@each_thread_count
def test_a_generator_may_reuse_its_dict_and_may_raise(threads):
    def inputs():
        input = {"noun": "cat"}
        for input["count"] in range(2, 12):
            yield input
        raise OSError("the source broke")

    sentences = []
    with pytest.raises(OSError, match="the source broke"):
        sentences.extend(fufcc.realize_many(inputs(), threads=threads))
    assert sentences == list(map(fufcc.realize, cats(range(2, 12))))


@each_thread_count
def test_a_failure_is_raised_in_its_turn_or_returned(threads):
    inputs = [ADA] * 4 + [{"subjekt": "Ada"}, {"subject": {1}}, "(", ADA]
    sentences = []
    with pytest.raises(fufcc.NoResultError) as caught:
        sentences.extend(fufcc.realize_many(inputs, threads=threads))
    assert (caught.value.index, len(sentences)) == (4, 4)

    results = list(fufcc.realize_many(inputs, threads=threads, errors="return"))[3:]
    assert [it if isinstance(it, str) else (type(it), it.index) for it in results] == [
        "Ada sings.",
        (fufcc.NoResultError, 4),
        (fufcc.InputError, 5),
        (fufcc.InputError, 6),
        "Ada sings.",
    ]


def test_one_input_is_no_stream():
    with pytest.raises(TypeError, match="for one input, use realize"):
        fufcc.realize_many(ADA)


def test_random_choices_are_the_command_s_on_any_threads(load, command):
    grammar, inputs = load("random.fuf", seed=7), ["((cat s))"] * 600
    printed = command("run", "random.fuf", "--seed=7", input="\n".join(inputs)).split()
    assert len(set(printed)) == 3
    assert list(map(grammar.realize, inputs)) == printed
    assert list(grammar.realize_many(inputs, threads=4, batch_size=7)) == printed


def test_threads_share_a_grammar():
    inputs = list(cats(range(2, 3000)))
    with ThreadPoolExecutor(4) as executor:
        assert list(executor.map(fufcc.realize, inputs)) == list(fufcc.realize_many(inputs))


def test_a_search_lets_other_threads_run(load):
    grammar = load("runaway.fuf", max_steps=10**30, max_time=0.5)
    search = threading.Thread(
        target=list, args=[grammar.realize_many([{"cat": "slow"}], errors="return")]
    )
    search.start()
    turns = 0
    while search.is_alive():
        turns += 1
        time.sleep(0.001)
    assert turns > 20


INTERRUPTED = """
import fufcc, signal, sys, threading
signal.signal(signal.SIGINT, signal.default_int_handler)
grammar = fufcc.load(sys.argv[1], max_steps=10**30)
if grammar.language == "fuf":
    grammar = grammar.with_options(max_time=1000)
slow = {"cat": "slow"}
try:
    threading.Timer(0.2, print, ["searching"], {"flush": True}).start()
    eval(sys.argv[2])
except KeyboardInterrupt:
    print(eval(sys.argv[3]))
"""
GOES_ON = 'grammar.realize({"cat": "phrase", "lex": "alive"})'


@pytest.mark.parametrize(
    ("name", "search", "afterwards"),
    [
        ("runaway.fuf", "grammar.realize(slow)", GOES_ON),
        ("runaway.fuf", "list(grammar.realize_many([slow] * 9, errors='return'))", GOES_ON),
        ("runaway.fuf", "list(grammar.realize_many([slow] * 9, threads=2))", GOES_ON),
        ("runaway.ale", "grammar.parse('go')", "grammar.parse('') or 'Alive.'"),
    ],
)
def test_ctrl_c_stops_a_search_and_the_grammar_goes_on(file_of, name, search, afterwards):
    words = [sys.executable, "-c", INTERRUPTED, file_of(name), search, afterwards]
    assert interrupted(words, "searching\n") == (0, "Alive.\n")


def test_ctrl_c_ends_the_command(folder):
    start = "import signal, fufcc.__main__ as it; signal.signal(2, signal.default_int_handler); it.main()"
    first, second = folder / "first.fd", folder / "second.fd"
    first.write_text('((cat phrase) (lex "go"))')
    second.write_text("((cat slow))")
    words = [sys.executable, "-c", start, "run", folder / "runaway.fuf", "-i", first, "-i", second]
    assert interrupted([*words, f"--limit={10**15}", "--max-time=999"], "Go.\n") == (
        -signal.SIGINT,
        "",
    )


def interrupted(words, first_line):
    """The status and the further output of a command that is interrupted after its first line."""
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert process.stdout.readline() == first_line
            process.send_signal(signal.SIGINT)
            return process.wait(timeout=60), process.stdout.read()
        finally:
            process.kill()
