import os
import sys

import pandas as pd
import pytest
from pyspark.sql import SparkSession
from pyspark.sql.functions import pandas_udf, split

import flexia.spark


@pytest.fixture(scope="module")
def spark():
    os.environ.update(PYSPARK_PYTHON=sys.executable, SPARK_LOCAL_IP="127.0.0.1")
    builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
    builder = builder.config("spark.driver.host", "127.0.0.1").config("spark.driver.bindAddress", "127.0.0.1")
    session = builder.config("spark.sql.execution.arrow.maxRecordsPerBatch", "3").getOrCreate()
    yield session
    session.stop()


@pytest.fixture
def frame(spark):
    rows = list(enumerate(["Кошки спят.", None, "", "Нож сделан из стали."] * 5))
    return spark.createDataFrame(rows, "id int, text string").repartition(4)


def test_lemmatizes_and_passes_null_and_empty_rows(frame):
    expected = [["кошка", "спать", "."], None, [], ["нож", "сделать", "из", "сталь", "."]] * 5
    rows = frame.withColumn("lemmas", flexia.spark.lemmatize("text", "ru")).orderBy("id").collect()
    assert [row.lemmas for row in rows] == expected


def test_tags_text_and_arrays_of_words(frame):
    frame = frame.withColumn("words", flexia.spark.tag("text", "ru", engine="hmm"))
    rows = frame.withColumn("split", flexia.spark.tag(split("text", " "), "ru")).orderBy("id").collect()
    word = rows[0].words[1]
    assert (word.lemma, word.upos, word.start, word.end) == ("спать", "VERB", 6, 10)
    assert (rows[1].words, rows[2].words) == (None, [])
    assert (rows[3].split[1].lemma, rows[3].split[1].start) == ("сделать", None)


def test_a_worker_loads_the_model_once(frame):
    @pandas_udf("int")
    def new_loads(lemmas: pd.Series) -> pd.Series:
        cache = flexia.spark._tagger.cache_info()
        return pd.Series([cache.misses - cache.currsize if cache.hits else None] * len(lemmas), dtype="Int32")

    loads = {row[0] for row in frame.select(new_loads(flexia.spark.lemmatize("text", "ru"))).collect()}
    assert loads - {None} == {0}
