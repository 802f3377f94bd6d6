import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import fufcc
import pytest

FUFCC = Path(sys.executable).with_name("fufcc")


def hello(word):
    return f'((cat s) (w ((cat phrase) (lex "{word}"))) (pattern (w)))'


def test_a_grammar_s_error_shows_its_source_and_has_its_place():
    with pytest.raises(fufcc.CompileError) as caught:
        fufcc.load("g.fuf", sources={"g.fuf": "((cat s)\n (head {^ a ^}))"})
    error = pickle.loads(pickle.dumps(caught.value))
    assert "g.fuf:2:" in str(error) and "(head {^ a ^})" in str(error)
    assert (error.file, error.line, error.reason) == ("g.fuf", 2, error.diagnostics[0]["message"])
    with pytest.raises(fufcc.CompileError, match="absent.fuf"):
        fufcc.load("absent.fuf")


def test_a_source_is_read_in_its_encoding_or_with_a_warning(tmp_path):
    file = tmp_path / "g.fuf"
    file.write_text(hello("да"), encoding="cp1251")
    assert fufcc.load(file, encoding="windows-1251").realize({"cat": "s"}) == "Да."
    with pytest.warns(fufcc.FufccWarning, match="guessed-encoding"):
        fufcc.load(file)


def test_a_library_is_native_and_loaded_anew_once_rebuilt(command, tmp_path):
    source, library = tmp_path / "g.fuf", tmp_path / "libg.so"
    grammars = []
    for word in "one", "two":
        source.write_text(hello(word))
        command(source, "--emit=cdylib", "-o", library)
        grammars.append(fufcc.load(library))
    assert [it.realize({"cat": "s"}) for it in grammars] == ["One.", "Two."]
    assert (grammars[0].engine, fufcc.load(source).engine) == ("native", "interpreter")
    with pytest.raises(TypeError, match="load its source"):
        grammars[0].explain({})

    library.write_bytes(library.read_bytes()[:100_000])
    for file in library, sys.executable:
        with pytest.raises(ValueError, match="not a whole shared library from `fufcc"):
            fufcc.load(file)


def test_a_pickle_keeps_its_options_and_needs_no_file(file_of, tmp_path):
    source = file_of("random.fuf")
    copy = Path(shutil.copy(source, tmp_path))
    main = tmp_path / "main.lisp"
    main.write_text(f'(load "{copy.name}")')
    grammar = fufcc.load(copy if copy.suffix == ".so" else main, seed=5)
    inputs = [{"cat": "s"}] * 20
    pickled = pickle.dumps((grammar, inputs))
    copy.unlink()
    script = "import pickle, sys; g, i = pickle.load(sys.stdin.buffer); print(*g.realize_many(i))"
    printed = subprocess.check_output([sys.executable, "-c", script], input=pickled)
    assert printed.decode().split() == list(grammar.realize_many(inputs))


def test_english_pickles_as_its_name():
    pickled = pickle.dumps(fufcc.realize)
    assert len(pickled) < 300
    assert pickle.loads(pickled)({"subject": "Ada", "verb": "sing"}) == "Ada sings."


def test_a_pickle_of_the_first_release_opens():
    pickled = (
        b"cfufcc.grammar\n_unpickle\n(V"
        rb'{"files":["g.fuf"],"sources":{"g.fuf":"((alt (((cat phrase)) ((pattern (w))))))"},"is_complete":true}'
        b"\n(dVstrict\nI01\nstR."
    )
    assert (
        pickle.loads(pickled).realize({"cat": "s", "w": {"cat": "phrase", "lex": "kept"}})
        == "Kept."
    )


@pytest.mark.parametrize("name", ["std:english", "std:chunks", "std:typed-english"])
def test_the_tests_of_each_language_pass(name):
    report = fufcc.test(name)
    assert report and report.passed > 0, report.text


def test_a_failing_test_is_reported():
    sources = {"t.fuf": '(def-test wrong "A dog." ((cat np) (lex "cat")))'}
    report = fufcc.test("std:tiny", "t.fuf", sources=sources)
    assert not report and "FAILED wrong (t.fuf:1)" in str(report)


def test_surge_passes_its_tests(surge):
    assert str(fufcc.test(*surge)) == "646 passed, 0 failed\n"
    assert fufcc_command("test", *surge).stdout == "646 passed, 0 failed\n"
    grammar = pickle.loads(pickle.dumps(fufcc.load(surge[0], allow=["all"])))
    assert grammar.realize({"cat": "common", "lex": "mouse", "number": "plural"}) == "The mice."


def fufcc_command(*words, input=""):
    return subprocess.run([FUFCC, *words], input=input, capture_output=True, text=True, check=False)


def test_the_command_runs_tests_and_checks_but_makes_no_code():
    assert fufcc_command("run", "std:tiny", input='((cat np) (lex "cat"))').stdout == "The cat.\n"
    assert fufcc_command("test", "std:tiny").stdout == "3 passed, 0 failed\n"
    assert fufcc_command("check", "std:tiny").returncode == 0
    assert fufcc_command("--version").stdout == f"fufcc {fufcc.__version__}\n"
    refused = fufcc_command("std:tiny", "--emit=llvm-ir")
    assert refused.returncode == 2 and "built without LLVM" in refused.stderr
