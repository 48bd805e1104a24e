"""The job of test_spark_cluster.py. Arguments: a user dictionary that all processes see, and a file for the results."""

import json
import os
import sys
from pathlib import Path

import pandas as pd
from pyspark.errors import PythonException
from pyspark.sql import SparkSession
from pyspark.sql.functions import lit, pandas_udf

import flexia.spark


def main(words, output):
    spark = SparkSession.builder.getOrCreate()
    frame = spark.range(8, numPartitions=4).withColumn("text", lit("спб бокрёнками книги"))
    results = {"master": spark.sparkContext.master, "driver": os.getcwd()}

    def values(column):
        return [row[0] for row in frame.select(column).collect()]

    @pandas_udf("string")
    def folder(ids: pd.Series) -> pd.Series:
        return pd.Series([os.getcwd()] * len(ids))

    results["executors"] = values(folder("id"))

    # No process has these paths, so the executors must use the copies that --files sent.
    sent = flexia.spark.tag("text", "gone/own.model", user_dict="gone/words.tsv", rules="gone/rules.toml")
    results["sent"] = [[(word.lemma, word.upos) for word in row] for row in values(sent)]
    results["by name"] = values(flexia.spark.lemmatize("text", "own.model"))

    column = flexia.spark.lemmatize("text", "ru", user_dict=words)
    for lemma in ("Питер", "Север"):
        words.write_text(f"спб\t{lemma}\tPROPN\t_\n", encoding="utf-8")
        # The file's size and modification time stay the same, so only its content shows the change.
        os.utime(words, (0, 0))
        results[lemma] = [row[0] for row in values(column)]

    try:
        values(flexia.spark.lemmatize("text", "unsent.model"))
    except PythonException as error:
        results["unsent"] = str(error)
    output.write_text(json.dumps(results))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
