"""The table for phrases: how well the names in news are normalized, and inflected from their base forms."""

import zlib
from collections.abc import Sequence
from dataclasses import dataclass

from .inflection import fold
from .markdown import Cell, table
from .runner import MeasurementError, Runner

CASES = ("Nom", "Gen", "Dat", "Acc", "Ins", "Loc")


@dataclass(frozen=True)
class Mention:
    """A name in its sentence, with the base form that the annotators gave it."""

    sentence: str
    start: int
    end: int
    base: str

    @property
    def text(self) -> str:
        return self.sentence[self.start : self.end]

    @property
    def is_held_out(self) -> bool:
        """Half of the names, with all their mentions, are never used for tuning."""
        return zlib.crc32(self.base.lower().encode()) % 2 == 1


def mentions(runner: Runner, language: str) -> list[Mention]:
    rows = (line.split("\t") for line in runner.read(f"names/{language}.tsv").split("\n") if line)
    return [Mention(row[0], int(row[1]), int(row[2]), row[3]) for row in rows]


def normalized(runner: Runner, language: str, names: Sequence[Mention]) -> list[str]:
    lines = "".join(f"{name.sentence}\t{name.start}\t{name.end}\n" for name in names)
    return runner.run("normalize", "-l", language, "--spans", stdin=lines).split("\n")[:-1]


def declensions(runner: Runner, names: Sequence[Mention]) -> list[tuple[str, ...]]:
    """The base form of each Russian name in every case. A case that cannot be made is empty."""
    columns = []
    for case in CASES:
        done = runner.attempt("inflect", "-l", "ru", "-", f"Case={case}", stdin="".join(f"{n.base}\n" for n in names))
        columns.append(done.stdout.split("\n")[:-1])
        if len(columns[-1]) != len(names):
            raise MeasurementError(f"`flexia inflect - Case={case}` failed: {done.stderr.strip()}")
    return list(zip(*columns, strict=True))


def row(task: str, names: Sequence[Mention], outcomes: Sequence[bool]) -> list[Cell]:
    held_out = [outcome for name, outcome in zip(names, outcomes, strict=True) if name.is_held_out]
    return [task, len(names), 100 * sum(outcomes) / len(outcomes), 100 * sum(held_out) / len(held_out)]


def names(runner: Runner) -> str:
    rows = []
    for language, label in [("ru", "Russian"), ("bg", "Bulgarian")]:
        every = mentions(runner, language)
        for kind, is_phrase in [("several words", True), ("one word", False)]:
            own = [name for name in every if (" " in name.text) == is_phrase]
            forms = normalized(runner, language, own)
            outcomes = [fold(form) == fold(name.base) for name, form in zip(own, forms, strict=True)]
            rows.append(row(f"Normalizing {label} names of {kind}", own, outcomes))
    own = [name for name in mentions(runner, "ru") if fold(name.text) != fold(name.base)]
    cases = declensions(runner, own)
    outcomes = [fold(name.text) in map(fold, forms) for name, forms in zip(own, cases, strict=True)]
    rows.append(row("An inflected Russian name is among the cases of its base form", own, outcomes))
    return table(["Task", "Mentions", "All", "Held-out half"], rows, decimals=1)
