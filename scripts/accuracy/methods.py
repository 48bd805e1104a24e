"""The tables and the plot of `flexia compare`."""

import json
from pathlib import Path
from typing import Any

from .markdown import table
from .runner import Argument, Runner

CORPORA = ["conll2000", "bg-btb", "ru-gsd", "et-ewt", "uk-parlamint"]
CURVE_CORPUS = "uk-parlamint"
ESTONIAN_CLASSES = Path(__file__).resolve().parents[2] / "docs/examples/estonian-classes.tsv"


def _command(runner: Runner, corpus: str) -> list[Argument]:
    extension = "txt.gz" if corpus == "conll2000" else "conllu"
    train, test = (runner.data / corpus / f"{part}.{extension}" for part in ["train", "test"])
    return ["compare", "--json", "--train", train, "--test", test]


def _compare(runner: Runner, corpus: str, *flags: Argument) -> Any:
    arguments = [*_command(runner, corpus), *flags]
    return runner.cached_json(arguments, lambda: json.loads(runner.run(*arguments)))


def _compare_with_curve(runner: Runner) -> Any:
    """One run gives both the `results` on the whole corpus and the `plot`."""
    arguments = [*_command(runner, CURVE_CORPUS), "--curve"]

    def produce() -> dict[str, Any]:
        plot = runner.scratch / "curve.svg"
        return {"results": json.loads(runner.run(*arguments, plot)), "plot": plot.read_text(encoding="utf-8")}

    return runner.cached_json(arguments, produce)


def methods(runner: Runner) -> str:
    results = [
        _compare_with_curve(runner)["results"] if corpus == CURVE_CORPUS else _compare(runner, corpus)
        for corpus in CORPORA
    ]
    rows = [[f"`{method}`", *(result[method]["accuracy"] for result in results)] for method in results[0]]
    return table(["Method", *CORPORA], rows)


def word_kinds(runner: Runner) -> str:
    rows = [
        [f"`{method}`", result["known"], result["unknown"], result["ambiguous"]]
        for method, result in _compare(runner, "conll2000").items()
    ]
    return table(["Method", "Known", "Unknown", "Ambiguous"], rows)


def estimates(runner: Runner) -> str:
    columns = [(corpus, estimate) for corpus in ["conll2000", "ru-gsd"] for estimate in ["ml", "add-half"]]
    rows = []
    for unknown in ["uniform", "hapax", "product", "suffix"]:
        flags = ["--methods", "bigram", "--unknown", unknown]
        results = [_compare(runner, corpus, *flags, "--estimate", estimate) for corpus, estimate in columns]
        rows.append([f"`{unknown}`", *(result["bigram"]["accuracy"] for result in results)])
    return table(["`--unknown`", *(f"{corpus}, `{estimate}`" for corpus, estimate in columns)], rows)


def classes(runner: Runner) -> str:
    results = _compare(runner, "et-ewt", "--methods", "bigram,context", "--classes", ESTONIAN_CLASSES)
    stages = {"Before": results["bigram"]["readings"]["before"]}
    stages |= {f"After `{method}`": result["readings"]["after"] for method, result in results.items()}
    rows = [[name, stage["per_word"], stage["ambiguous"], stage["recall"]] for name, stage in stages.items()]
    return table(["Disambiguation", "Readings per word", "Ambiguous words, %", "Gold tag kept, %"], rows)


def learning_curve(runner: Runner) -> str:
    return str(_compare_with_curve(runner)["plot"])
