"""Spark with a master, a worker and an executor process on loopback, and files sent by `spark-submit --files`."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pyspark

SETTINGS = {
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.host": "127.0.0.1",
    "spark.executor.memory": "512m",
    "spark.task.maxFailures": "1",
    "spark.ui.enabled": "false",
}


def submit(folder, files, *arguments):
    # Executors write inside Spark's home folder, so use a temporary one and leave the installed package unchanged.
    installed, home = Path(pyspark.__file__).parent, folder / "spark"
    home.mkdir()
    for name in ("bin", "jars", "python"):
        (home / name).symlink_to(installed / name)
    (home / "RELEASE").touch()
    scala = next(installed.glob("jars/spark-core_*")).name.split("_")[1].split("-")[0]
    environment = {
        "PYSPARK_PYTHON": sys.executable,
        "SPARK_HOME": str(home),
        "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_SCALA_VERSION": scala,
    }
    command = [home / "bin" / "spark-submit", "--master", "local-cluster[1,1,512]", "--files", ",".join(files)]
    command += [f"--conf={name}={value}" for name, value in SETTINGS.items()]
    command += [Path(__file__).with_name("spark_job.py"), *arguments]
    subprocess.run(command, cwd=folder, env=os.environ | environment, check=True, timeout=900)


def test_executors_use_sent_files_and_see_changed_ones(own_files, tmp_path):
    dictionary = str(Path(own_files["model"]).with_name("own.dict"))
    submit(tmp_path, [*own_files.values(), dictionary], tmp_path / "shared.tsv", tmp_path / "results.json")
    results = json.loads((tmp_path / "results.json").read_text())

    assert results["master"].startswith("local-cluster") and results["driver"] not in results["executors"]
    assert [(row[0][0], row[1][0], row[2][1]) for row in results["sent"]] == [("Петербург", "бокр", "VERB")] * 8
    assert [row[1] for row in results["by name"]] == ["бокр"] * 8
    assert (results["Питер"], results["Север"]) == (["Питер"] * 8, ["Север"] * 8)
    assert "unsent.model: this worker has no such file; send it with --files" in results["unsent"]
