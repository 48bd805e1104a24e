"""Whether the Russian model's readings are those of OpenCorpora, and whether a rare reading can win in context.

The reference is pymorphy3's copy of OpenCorpora, which shares no code with Flexia. The text is GICRYA.
"""

import gzip
import json
import random
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any, NamedTuple

from . import conllu
from .markdown import Cell, table
from .runner import Argument, Runner

COMMON_WORDS = 10_000
CLASSES = {
    "NOUN": {"NOUN"},
    "ADJ": {"ADJF", "ADJS", "COMP", "PRTF", "PRTS"},
    "VERB": {"VERB", "INFN", "PRTF", "PRTS", "GRND", "PRED"},
}
# For each inflectional feature: the attribute of a pymorphy tag, and the UD values of its grammemes.
FEATURES = {
    "Case": ("case", {"nomn": "Nom", "gent": "Gen", "datv": "Dat", "accs": "Acc", "ablt": "Ins", "loct": "Loc",
                      "voct": "Voc", "gen2": "Par", "acc2": "Acc", "loc2": "Loc"}),
    "Number": ("number", {"sing": "Sing", "plur": "Plur"}),
    "Gender": ("gender", {"masc": "Masc", "femn": "Fem", "neut": "Neut"}),
    "Person": ("person", {"1per": "1", "2per": "2", "3per": "3"}),
    "Tense": ("tense", {"pres": "Pres", "past": "Past", "futr": "Fut"}),
    "Mood": ("mood", {"indc": "Ind", "impr": "Imp"}),
}  # fmt: skip
SUBJECTS = {"я", "ты", "он", "она", "оно", "мы", "вы", "они"}
# Both lexemes of a homograph must occur this often. Each of its readings is tested in at most `CONTEXTS` sentences.
MIN_LEMMA_COUNT, CONTEXTS = 2, 4


class Word(NamedTuple):
    form: str
    lemma: str
    upos: str
    feats: dict[str, str]


def parse_feats(feats: str) -> dict[str, str]:
    return dict(item.partition("=")[::2] for item in feats.split("|") if "=" in item)


@cache
def gicrya(runner: Runner) -> list[list[Word]]:
    text = gzip.decompress((runner.data / "morphorueval/gicrya-train.txt.gz").read_bytes()).decode()
    blocks = ([line.split("\t") for line in block.split("\n")] for block in text.strip().split("\n\n"))
    return [[Word(row[1], row[2], row[3], parse_feats(row[4])) for row in rows if len(row) == 5] for rows in blocks]


@cache
def analyzer() -> Any:
    import pymorphy3

    return pymorphy3.MorphAnalyzer()


@cache
def cells(form: str) -> list[Word]:
    """OpenCorpora's readings of a word, with its own parts of speech."""
    found = []
    for parse in analyzer().parse(form) if analyzer().word_is_known(form) else []:
        grammemes = {name: values.get(getattr(parse.tag, key) or "") for name, (key, values) in FEATURES.items()}
        feats = {name: value for name, value in grammemes.items() if value}
        if "incl" in parse.tag:  # OpenCorpora calls пойдём singular, because one person is addressed.
            feats["Number"] = "Plur"
        if parse.tag.animacy and parse.tag.POS == "NOUN":
            feats["Animacy"] = str(parse.tag.animacy).capitalize()
        if not {"Name", "Surn", "Patr", "Geox", "Abbr", "Fixd", "Erro", "Infr", "Arch"}.isdisjoint(parse.tag.grammemes):
            feats["Rare"] = "Yes"
        found.append(Word(form, parse.normal_form.replace("ё", "е"), str(parse.tag.POS), feats))
    return found


def is_cell(form: str, upos: str, feats: dict[str, str]) -> bool:
    """Whether OpenCorpora has a reading. An adjective or a participle may be used as a noun."""
    if upos not in CLASSES or "Abbr" in feats:
        return True
    classes = CLASSES[upos] | ({"ADJF", "PRTF"} if upos == "NOUN" else set())
    return any(
        cell.upos in classes
        and all(cell.feats.get(name, feats[name]) == feats[name] for name in FEATURES.keys() & feats)
        for cell in cells(form)
    )


def is_listed_content_word(word: Word) -> bool:
    return word.upos in CLASSES and word.form.islower() and bool(cells(word.form))


def tagged(runner: Runner, flags: list[Argument], sentences: list[list[str]]) -> Iterator[list[list[str]]]:
    rows = ("".join(f"{at}\t{form}" + "\t_" * 8 + "\n" for at, form in enumerate(forms, 1)) for forms in sentences)
    return map(conllu.words, conllu.sentences(runner.run("tag", *flags, stdin="\n".join(rows) + "\n")))


def words_with_other_readings(runner: Runner, flags: list[Argument]) -> list[str]:
    """Those of the commonest words for which `analyze` lists a reading that is neither a cell nor a guess."""
    counts = Counter(word.form for words in gicrya(runner) for word in words if is_listed_content_word(word))
    forms = "\n".join(form for form, _ in counts.most_common(COMMON_WORDS))
    found = []
    for word in map(json.loads, runner.run("analyze", "--json", *flags, stdin=forms).splitlines()):
        others = [own for own in word["readings"] if own["origin"] != "guess"]
        if others := [own for own in others if not is_cell(word["form"], own["upos"], parse_feats(own["feats"]))]:
            found.append(f"{word['form']} {others[0]['upos']} {others[0]['feats']}")
    return found


def other_readings_chosen(runner: Runner, flags: list[Argument]) -> tuple[list[str], int]:
    """The words of running text that get a reading that is no cell, and the number of words that were checked."""
    sentences = gicrya(runner)
    results = tagged(runner, flags, [[word.form for word in words] for words in sentences])
    pairs = (pair for words, rows in zip(sentences, results, strict=True) for pair in zip(words, rows, strict=True))
    rows = [row for word, row in pairs if is_listed_content_word(word)]
    wrong = (row for row in rows if not is_cell(row[conllu.FORM], row[conllu.UPOS], parse_feats(row[conllu.FEATS])))
    return [" ".join(row[conllu.FORM : conllu.HEAD]) for row in wrong], len(rows)


def slot(word: Word) -> tuple[str, ...]:
    """What a substitute must share with the word that it replaces."""
    names = ["Case", "Number", "Gender", "Animacy"] if word.upos == "NOUN" else ["Mood", "Number", "Gender", "Person"]
    return (word.upos, *(word.feats.get(name, "") for name in names))


def is_settled(previous: Word, word: Word) -> bool:
    """Whether a preposition, an agreeing adjective or a subject pronoun shows that a word is a noun, or a verb."""
    if word.upos == "VERB":
        return previous.form.lower() in SUBJECTS and word.feats.get("Mood") == "Ind"
    agrees = all(previous.feats.get(name) == word.feats.get(name) for name in ["Case", "Number"])
    return word.upos == "NOUN" and (previous.upos == "ADP" or (previous.upos == "ADJ" and agrees))


def substitutions(runner: Runner) -> Iterator[tuple[list[str], int, str]]:
    """Sentences in which a word is replaced by a homograph of a noun and a verb, with its position and UPOS."""
    sentences = gicrya(runner)
    lemmas = Counter(word.lemma.lower().replace("ё", "е") for words in sentences for word in words)
    contexts = defaultdict(list)
    for words in sentences:
        for at in range(1, len(words)):
            if words[at].form.islower() and is_settled(words[at - 1], words[at]):
                contexts[slot(words[at])].append((words, at))
    chance = random.Random(0)
    for form in sorted({word.form for words in sentences for word in words if is_listed_content_word(word)}):
        common = (cell for cell in cells(form) if "Rare" not in cell.feats and lemmas[cell.lemma] >= MIN_LEMMA_COUNT)
        slots = sorted({slot(cell) for cell in common if cell.upos in ("NOUN", "VERB")})
        for own in slots if len({upos for upos, *_ in slots}) == 2 else []:
            for words, at in chance.sample(contexts[own], min(CONTEXTS, len(contexts[own]))):
                yield [form if index == at else word.form for index, word in enumerate(words)], at, own[0]


def missed_homographs(runner: Runner, flags: list[Argument]) -> tuple[list[str], int]:
    """The substituted homographs that get the wrong part of speech, and the number of all."""
    cases = list(substitutions(runner))
    results = zip(cases, tagged(runner, flags, [forms for forms, _, _ in cases]), strict=True)
    missed = [
        f"{' '.join(forms[max(at - 2, 0) : at + 2])}: {rows[at][conllu.UPOS]}"
        for (forms, at, upos), rows in results
        if rows[at][conllu.UPOS].replace("AUX", "VERB") != upos
    ]
    return missed, len(cases)


def readings(runner: Runner) -> str:
    flags: list[Argument] = ["-l", "ru"]
    checks = {
        "Common words for which `analyze` lists only OpenCorpora's readings, guesses apart": (
            words_with_other_readings(runner, flags),
            COMMON_WORDS,
        ),
        "Words in running text that get one of OpenCorpora's readings": other_readings_chosen(runner, flags),
        "Substituted homographs that are rightly taken for a noun or a verb": missed_homographs(runner, flags),
    }
    rows: list[list[Cell]] = [
        [name, total, len(wrong), 100 * (1 - len(wrong) / total)] for name, (wrong, total) in checks.items()
    ]
    return table(["Check", "Words", "Failures", "Right"], rows)
