"""Runs the example in local mode, on loopback. `tools/test-install` runs this."""

import os
import runpy
import sys
from pathlib import Path

import fufcc
import pytest
from pyspark.sql import SparkSession

EXAMPLE = Path(__file__).parents[1] / "job.py"
example = runpy.run_path(str(EXAMPLE))


@pytest.fixture(scope="module")
def spark():
    os.environ.update(SPARK_LOCAL_IP="127.0.0.1", PYSPARK_PYTHON=sys.executable)
    builder = SparkSession.builder.master("local[2]").config("spark.driver.host", "127.0.0.1")
    with builder.config("spark.ui.enabled", "false").getOrCreate() as session:
        yield session


def test_the_manual_shows_the_example_and_what_it_prints(spark, capsys):
    example["main"]()
    page = (EXAMPLE.parents[2] / "docs/spark.md").read_text()
    assert EXAMPLE.read_text() in page
    assert f"```text\n{capsys.readouterr().out.strip()}\n```" in page


def test_a_failing_row_gets_a_null_and_its_cause_and_the_job_goes_on(spark):
    def row(number):
        count = float("nan") if number % 100 == 7 else number + 2.5
        return ("cup", count), "stand", "soon" if number % 100 == 8 else "past"

    schema = "subject struct<noun: string, count: double>, verb string, tense string"
    rows = spark.createDataFrame(spark.sparkContext.parallelize(map(row, range(5000)), 8), schema)
    results = example["with_sentences"](rows, fufcc.english).collect()
    causes = {
        7: "at subject.count: NaN has no meaning in an FD",
        8: "the input does not unify with the grammar",
    }
    assert [(it.sentence, it.error) for it in results] == [
        (None, causes[n % 100]) if n % 100 in causes else (f"{n + 2.5} cups stood.", None)
        for n in range(5000)
    ]


def test_a_grammar_travels_without_its_file(spark, tmp_path):
    file = tmp_path / "g.fuf"
    file.write_text("((cat s) (w ((cat phrase) (lex {word}))) (w #(external mark)) (pattern (w)))")
    callbacks = {"mark": lambda _path, fd: None if "stop" in fd else {}}
    grammar = fufcc.load(file, callbacks=callbacks)
    file.unlink()
    rows = spark.createDataFrame([("s", "go"), ("s", "stop")], "cat string, word string")
    assert [it.sentence for it in example["with_sentences"](rows, grammar).collect()] == [
        "Go.",
        None,
    ]
