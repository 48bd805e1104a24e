"""The tables for the annotation tools: confidence scores, `flexia audit` and `flexia train --from`."""

import json
import random
import re
from collections.abc import Sequence
from itertools import accumulate
from pathlib import Path
from typing import NamedTuple

from . import conllu
from .conllu import FEATS, MISC, UPOS
from .markdown import Cell, table
from .runner import Argument, Runner

CASES = ["Nom", "Gen", "Dat", "Acc", "Ins", "Loc"]
AUDITED_WORDS, PLANTED_ERRORS, FINDINGS_READ = 10_000, 100, 200
BATCH_WORDS, ROUNDS, WORDS_IN_ROUND = [200, 1_000, 5_000], 10, 500


class Decision(NamedTuple):
    confidence: float
    is_right: bool


def calibration_error(decisions: Sequence[Decision]) -> float:
    """The expected calibration error in percent, over ten bins of equal width."""
    gaps = [0.0] * 10
    for decision in decisions:
        gaps[min(int(decision.confidence * 10), 9)] += decision.confidence - decision.is_right
    return 100 * sum(map(abs, gaps)) / len(decisions)


def errors_in_least_sure_tenth(decisions: Sequence[Decision]) -> float:
    """The percentage of all errors that fall in the tenth of the words with the lowest confidence.

    Ties stay in text order, since breaking them by correctness would inflate the result.
    """
    wrong = [not decision.is_right for decision in sorted(decisions, key=lambda decision: decision.confidence)]
    return 100 * sum(wrong[: len(wrong) // 10]) / sum(wrong)


def confidence(runner: Runner) -> str:
    rows: list[list[Cell]] = []
    for language, treebank in [("bg", "bg-btb"), ("ru", "ru-taiga")]:
        gold = runner.read(f"{treebank}/test.conllu")
        tagged = runner.run("tag", "-l", language, "--confidence", stdin=conllu.blanked(gold))
        decisions = []
        for expected, found in zip(conllu.words(gold), conllu.words(tagged), strict=True):
            is_right = expected[UPOS] == found[UPOS] and expected[FEATS] == found[FEATS]
            decisions.append(Decision(float(found[MISC].rpartition("Confidence=")[2]), is_right))
        rows.append([treebank, calibration_error(decisions), errors_in_least_sure_tenth(decisions)])
    header = ["Test file", "Expected calibration error", "Share of the errors in the least sure tenth of the words"]
    return table(header, rows, decimals=1)


def plant_wrong_cases(gold: str, count: int) -> tuple[str, set[int]]:
    """Changes the Case of `count` random nouns. Returns the new text and the numbers of the changed lines."""
    # `random()` is the only method that is guaranteed to give the same numbers in every version of Python.
    draw = random.Random(1).random
    nouns = [(line, row) for line, row in conllu.numbered_words(gold) if row[UPOS] == "NOUN" and "Case=" in row[FEATS]]
    chosen = sorted(nouns, key=lambda _: draw())[:count]
    lines = gold.split("\n")
    for line, row in chosen:
        others = [case for case in CASES if f"Case={case}" not in row[FEATS]]
        row[FEATS] = re.sub(r"Case=\w+", f"Case={others[int(draw() * len(others))]}", row[FEATS])
        lines[line - 1] = "\t".join(row)
    return "\n".join(lines), {line for line, _ in chosen}


def audit(runner: Runner) -> str:
    sentences = conllu.sentences(runner.read("ru-taiga/test.conllu"))
    totals = accumulate(len(conllu.words(sentence)) for sentence in sentences)
    gold = "".join(sentence for sentence, total in zip(sentences, totals, strict=True) if total <= AUDITED_WORDS)
    corrupted, planted = plant_wrong_cases(gold, PLANTED_ERRORS)
    findings = runner.run("audit", "-l", "ru", "--json", "--limit", str(FINDINGS_READ), stdin=corrupted)
    found = planted & {json.loads(finding)["line"] for finding in findings.split("\n") if finding}
    header = ["Words", "Planted errors", f"Of those, among the first {FINDINGS_READ} findings"]
    return table(header, [[len(conllu.words(gold)), len(planted), len(found)]])


def words_between(corpus: str, start: int, end: int) -> str:
    """The sentences that start after at least `start` words of a corpus, and after fewer than `end`."""
    sentences = conllu.sentences(corpus)
    offsets = accumulate((len(conllu.words(sentence)) for sentence in sentences), initial=0)
    return "".join(sentence for sentence, offset in zip(sentences, offsets, strict=False) if start <= offset < end)


def retraining(runner: Runner) -> str:
    """The learning curve of `train --from`: it trains on the start of a dev file, and scores on the test file."""

    def train(batch: str, *flags: Argument) -> Path:
        def produce() -> bytes:
            runner.run("train", *flags, "-o", runner.scratch / "model", stdin=batch)
            return (runner.scratch / "model").read_bytes()

        (runner.scratch / "batch").write_text(batch, encoding="utf-8")
        return runner.cached(["train", *flags, runner.scratch / "batch"], produce)

    def scores(gold: str, *model: Argument) -> list[Cell]:
        result = runner.evaluate(gold, runner.run("tag", *model, stdin=conllu.blanked(gold)))
        return [result["accuracy"][name] for name in ["upos", "feats", "lemma"]]

    rows: list[list[Cell]] = []
    for language, treebank in [("ru", "ru-gsd"), ("bg", "bg-btb")]:
        dev, gold = runner.read(f"{treebank}/dev.conllu"), runner.read(f"{treebank}/test.conllu")
        rows.append([treebank, f"Bundled `{language}`", 0, *scores(gold, "-l", language)])
        for words in BATCH_WORDS:
            model = train(words_between(dev, 0, words), "--from", language)
            rows.append(["", f"`--from {language}`", words, *scores(gold, "-m", model)])
        parent: Argument = language
        for start in range(0, ROUNDS * WORDS_IN_ROUND, WORDS_IN_ROUND):
            parent = train(words_between(dev, start, start + WORDS_IN_ROUND), "--from", parent)
        chained = f"{ROUNDS} rounds, each `--from` the last"
        rows.append(["", chained, ROUNDS * WORDS_IN_ROUND, *scores(gold, "-m", parent)])
        model = train(words_between(dev, 0, BATCH_WORDS[-1]), "--dict", language)
        rows.append(["", f"From nothing, with `--dict {language}`", BATCH_WORDS[-1], *scores(gold, "-m", model)])
    return table(["Treebank", "Model", "Words annotated", "UPOS", "FEATS", "Lemma"], rows)
