"""The table for `flexia inflect`: how often inflecting a word's lemma for its gold tag reproduces its form."""

import json
from functools import cache, partial
from pathlib import Path
from typing import Any

from . import conllu
from .conllu import FEATS, FORM, LEMMA, UPOS
from .markdown import Cell, table
from .runner import MeasurementError, Runner

STRESS = "\u0301"


def fold(form: str) -> str:
    return form.lower().replace("ё", "е").replace(STRESS, "")


def is_form_of_its_lemma(row: list[str]) -> bool:
    """Whether the word is a noun, adjective or verb, and is not an abbreviation, a number or a misspelling."""
    is_word = all(letter.isalpha() or letter in ("-", STRESS) for letter in row[FORM])
    is_marked = "Abbr=" in row[FEATS] or "Typo=" in row[FEATS]
    return row[UPOS] in ("NOUN", "ADJ", "VERB") and is_word and not is_marked


def ranks(runner: Runner, language: str, treebank: str) -> list[int | None]:
    """For each word whose lemma is in the dictionary, the rank of its form in the output of `inflect`, or None."""

    @cache
    def inflect(lemma: str, features: str) -> list[Any]:
        done = runner.attempt("inflect", "-l", language, "--json", "--", lemma, features)
        if done.returncode and "found no form" not in done.stderr:
            raise MeasurementError(f"`flexia inflect {lemma} {features}` failed: {done.stderr.strip()}")
        return [json.loads(line) for line in done.stdout.split("\n") if line]

    def is_listed(forms: list[Any]) -> bool:
        return bool(forms) and forms[0]["origin"] == "dictionary"

    found = []
    for row in filter(is_form_of_its_lemma, conllu.words(runner.read(f"{treebank}/dev.conllu"))):
        fitting = inflect(row[LEMMA], f"{row[UPOS]} {row[FEATS]}")
        if is_listed(fitting) or is_listed(inflect(row[LEMMA], "")):
            forms = [fold(form["form"]) for form in fitting]
            found.append(forms.index(fold(row[FORM])) if fold(row[FORM]) in forms else None)
    return found


def inflection(runner: Runner) -> str:
    rows: list[list[Cell]] = []
    for language, treebank in [("ru", "ru-taiga"), ("ru", "ru-gsd"), ("bg", "bg-btb")]:
        inputs = ("inflect", language, runner.data / treebank / "dev.conllu", Path(__file__))
        found = runner.cached_json(inputs, partial(ranks, runner, language, treebank))
        words = len(found)
        rows.append([treebank, words, 100 * (words - found.count(None)) / words, 100 * found.count(0) / words])
    return table(["Dev file", "Words", "Among the fitting forms", "The first form"], rows, decimals=1)
