"""The tables for the annotation tools: confidence scores and `flexia audit`."""

import json
import random
import re
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from . import conllu
from .conllu import FEATS, MISC, UPOS
from .markdown import Cell, table
from .runner import Runner

CASES = ["Nom", "Gen", "Dat", "Acc", "Ins", "Loc"]
AUDITED_WORDS, PLANTED_ERRORS, FINDINGS_READ = 10_000, 100, 200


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
