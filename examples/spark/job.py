"""Realizes each row of a DataFrame. A row that fails gets a null, and its cause."""

import fufcc
from pyspark.sql import DataFrame, Row, SparkSession
from pyspark.sql.functions import struct, udf


def with_sentences(rows: DataFrame, grammar: fufcc.Grammar) -> DataFrame:
    """Each column is an attribute of the input. It adds the columns `sentence` and `error`."""

    def realize(row: Row) -> tuple[str | None, str | None]:
        try:
            return grammar.realize(row.asDict(recursive=True)), None
        except fufcc.FufccError as error:
            return None, str(error)

    result = udf(realize, "sentence string, error string", useArrow=False)(struct(rows["*"]))
    return rows.withColumn("_result", result).select("*", "_result.*").drop("_result")


def main() -> None:
    spark = SparkSession.builder.getOrCreate()
    rows = spark.createDataFrame(
        [("Ada", "sing", "past"), ("Bob", "dance", "soon"), ("Eve", "listen", None)],
        "subject string, verb string, tense string",
    )
    with_sentences(rows, fufcc.english).show(truncate=False)


if __name__ == "__main__":
    main()
